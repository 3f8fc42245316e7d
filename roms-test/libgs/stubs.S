/* Link stubs for libgs.h. tilesort finds them by their symbols, so do not strip the program.
 *
 * Each is one marked instruction, which the emulator takes over. Anywhere else it is a breakpoint.
 * The symbols are weak, so a program may bring its own version of a routine. */
    .set noreorder

    .macro stubs names:vararg
    .irp name, \names
    .section .text.\name, "ax"
    .weak \name
    .type \name, @function
\name:
    break   0x167
    .size \name, . - \name
    .reloc  \name, R_MIPS_NONE, libgs_work_area
    .endr
    .endm

    stubs RotMatrix, RotMatrixX, RotMatrixY, RotMatrixZ, TransMatrix, ScaleMatrix, ScaleMatrixL
    stubs TransposeMatrix, MulMatrix, MulMatrix2, MulMatrix0, CompMatrix, ApplyMatrix
    stubs ApplyMatrixSV, ApplyMatrixLV, PushMatrix, PopMatrix, gteMIMefunc, rsin, rcos
    stubs SquareRoot0, ResetGraph, SetDispMask, PutDrawEnv, PutDispEnv, LoadImage, StoreImage
    stubs MoveImage, ClearImage, ClearOTagR, DrawOTag, DrawPrim, DrawSync, GetTPage, GetClut
    stubs GsGetTimInfo, VSync, VSyncCallback, SetVideoMode, GetVideoMode, GetPadBuf, FntLoad
    stubs FntOpen, FntPrint, FntFlush, GsInitGraph, GsDefDispBuff, GsSwapDispBuff
    stubs GsGetActiveBuff, GsSetOffset, GsSetOrign, GsSetClip, GsSetClip2D, GsSetDrawBuffClip
    stubs GsSetDrawBuffOffset, GsSetWorkBase, GsGetWorkBase, GsClearOt, GsSortClear, GsSortOt
    stubs GsDrawOt, GsInit3D, GsSetProjection, GsSetRefView2, GsSetView2, GsScaleScreen
    stubs GsInitCoordinate2, GsGetLw, GsGetLs, GsGetLws, GsSetLsMatrix, GsSetLightMatrix
    stubs GsSetFlatLight, GsSetAmbient, GsSetLightMode, GsSetFogParam, GsMapModelingData
    stubs GsLinkObject4, GsSortObject4, GsSortSprite, GsSortFastSprite, GsSortLine, GsSortGLine
    stubs GsSortBoxFill, GsInitFixBg16, GsSortFixBg16

    .macro variable name, size
    .globl \name
    .type \name, @object
\name:
    .space \size
    .size \name, \size
    .endm

/* Each stub refers to this section, so that the linker keeps it. */
    .section .bss.libgs, "aw", @nobits
    .balign 4
    variable libgs_work_area, 2048
    variable GsDRAWENV, 92
    variable GsDISPENV, 20
    variable GsIDMATRIX, 32
    variable GsIDMATRIX2, 32
    variable GsWSMATRIX, 32
    variable GsLIGHTWSMATRIX, 32
