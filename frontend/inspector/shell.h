/* The inspector's window: GLFW for input, and fixed-function OpenGL, which any driver and any
 * software renderer has, for what Dear ImGui draws. */
#ifndef TS_FRONTEND_INSPECTOR_SHELL_H
#define TS_FRONTEND_INSPECTOR_SHELL_H

#include <GLFW/glfw3.h>

#include "core/error.h"
#include "core/image.h"
#include "frontend/inspector/ui.h"

/* For `on_key`: a slash, wherever the keyboard has it. It must put the focus in a text field. */
enum { SHELL_KEY_FIND = GLFW_KEY_LAST + 1 };

typedef struct inspector_shell inspector_shell;

/* `on_key` gets GLFW's key codes, but only Up and Down while text is being typed. */
inspector_shell *shell_open(void (*on_key)(void *user, int key), void *user, ts_error *error);
void shell_close(inspector_shell *shell);
bool shell_closing(const inspector_shell *shell);
/* Asks for the next few frames, as an input does. */
void shell_wake(inspector_shell *shell);

/* Waits up to that long for input. True if the window should be drawn again. */
bool shell_wait(inspector_shell *shell, double seconds);
/* Returns the window's size. */
ui_point shell_begin_frame(inspector_shell *shell);
void shell_end_frame(inspector_shell *shell, const char *title);

/* Fills a texture, which is made if it is 0, and returns it. */
unsigned shell_upload(inspector_shell *shell, unsigned texture, const ts_image *image);

#endif
