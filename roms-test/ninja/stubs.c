/* An empty function for each routine in ninja.h, so that a guest links without the library.
 * tilesort finds them by name and runs its shims in their place. */

#define NJ_ROUTINE(result, name, ...)                  \
    __asm__(".pushsection .text." #name ", \"ax\"\n"   \
            ".balign 4\n"                              \
            ".global " #name "\n"                      \
            ".type " #name ", @function\n" #name ":\n" \
            "rts\n"                                    \
            "nop\n"                                    \
            ".size " #name ", 4\n"                     \
            ".popsection")

#include "ninja.h"
