#include "frontend/inspector/shell.h"

#include <stdlib.h>
#include <unistd.h>

#include "frontend/display.h"

// clang-format off
#define GLFW_FUNCTIONS(X) \
    X(Init) X(Terminate) X(GetError) X(GetTime) X(WaitEventsTimeout) X(CreateWindow) \
    X(MakeContextCurrent) X(SwapBuffers) X(WindowShouldClose) X(SetWindowTitle) \
    X(GetWindowSize) X(GetFramebufferSize) X(SetWindowSizeLimits) X(SetKeyCallback) \
    X(SetCharCallback) X(SetMouseButtonCallback) X(SetScrollCallback) X(SetCursorPosCallback) \
    X(SetWindowRefreshCallback)
#define GL_FUNCTIONS(X) \
    X(Enable) X(Disable) X(BlendFunc) X(Viewport) X(Scissor) X(Clear) X(MatrixMode) \
    X(LoadIdentity) X(Ortho) X(EnableClientState) X(VertexPointer) X(TexCoordPointer) \
    X(ColorPointer) X(DrawElements) X(GenTextures) X(BindTexture) X(TexParameteri) \
    X(TexImage2D)
// clang-format on

#define GLFW_MEMBER(name) __typeof__(glfw##name) *(name);
#define GL_MEMBER(name) __typeof__(gl##name) *(name);

enum { FIRST_WIDTH = 1440, FIRST_HEIGHT = 900, MIN_WIDTH = 900, MIN_HEIGHT = 560 };
/* Dear ImGui takes a few frames to settle after each input. */
enum { SETTLING_FRAMES = 3 };

/* One of the two is 0. */
typedef struct keystroke {
    int key;
    unsigned character;
} keystroke;

struct inspector_shell {
    struct {
        GLFW_FUNCTIONS(GLFW_MEMBER)
    } glfw;
    struct {
        GL_FUNCTIONS(GL_MEMBER)
    } gl;
    GLFWwindow *window;
    void (*on_key)(void *user, int key);
    void *user;

    ui_input input;
    bool held[3], pressed[3]; /* a press lasts a frame, however short the click */
    keystroke strokes[256];
    size_t queued;
    int frames_held; /* before the next of them is delivered */
    bool quit;
    int frames_wanted;
    int pixel_width, pixel_height;
    double last_time;
};

#define GLFW_ENTRY(name) {"glfw" #name, offsetof(inspector_shell, glfw.name)},
#define GL_ENTRY(name) {"gl" #name, offsetof(inspector_shell, gl.name)},
static const display_function glfw_functions[] = {GLFW_FUNCTIONS(GLFW_ENTRY)};
static const display_function gl_functions[] = {GL_FUNCTIONS(GL_ENTRY)};

/* GLFW's callbacks could ask their window for this, but not before its functions are in hand. */
static inspector_shell *the_shell;

static inspector_shell *woken(const GLFWwindow *window) {
    (void)window;
    shell_wake(the_shell);
    return the_shell;
}

static void queue(inspector_shell *shell, keystroke stroke) {
    if (shell->queued < TS_COUNT(shell->strokes)) {
        shell->strokes[shell->queued++] = stroke;
    }
}

static void on_key_event(GLFWwindow *window, int key, int scancode, int action, int modifiers) {
    inspector_shell *shell = woken(window);
    (void)scancode;
    if (action != GLFW_RELEASE) {
        shell->quit |= key == GLFW_KEY_Q && (modifiers & GLFW_MOD_CONTROL);
        queue(shell, (keystroke){.key = key});
    }
}

static void on_character(GLFWwindow *window, unsigned character) {
    queue(woken(window), (keystroke){.character = character});
}

/* True if the text field needs some frames to take it in, before the next. */
static bool deliver(const inspector_shell *shell, keystroke stroke) {
    static const int editing_keys[UI_KEYS] = {GLFW_KEY_LEFT,  GLFW_KEY_RIGHT,  GLFW_KEY_HOME,
                                              GLFW_KEY_END,   GLFW_KEY_DELETE, GLFW_KEY_BACKSPACE,
                                              GLFW_KEY_ENTER, GLFW_KEY_ESCAPE};
    if (!ui_is_typing() || stroke.key == GLFW_KEY_UP || stroke.key == GLFW_KEY_DOWN) {
        const bool finds = stroke.character == '/';
        shell->on_key(shell->user, finds ? SHELL_KEY_FIND : stroke.key);
        return finds;
    }
    if (stroke.character) {
        ui_type(stroke.character);
        return true;
    }
    for (int i = 0; i < UI_KEYS; i++) {
        if (stroke.key == editing_keys[i]) {
            ui_press((ui_key)i);
            return true;
        }
    }
    return false;
}

/* Keys wait their turn, so that none is lost or taken for a command however slow the frames are. */
static void deliver_keys(inspector_shell *shell) {
    size_t taken = 0;
    while (taken < shell->queued && shell->frames_held == 0) {
        const keystroke stroke = shell->strokes[taken++];
        const bool plain_text = stroke.character && ui_is_typing();
        if (deliver(shell, stroke)) {
            shell->frames_held = plain_text ? 1 : SETTLING_FRAMES;
        }
        shell_wake(shell);
    }
    shell->queued -= taken;
    memmove(shell->strokes, shell->strokes + taken, shell->queued * sizeof(keystroke));
}

static void on_button(GLFWwindow *window, int button, int action, int modifiers) {
    inspector_shell *shell = woken(window);
    (void)modifiers;
    if (button < (int)TS_COUNT(shell->held)) {
        shell->held[button] = action == GLFW_PRESS;
        shell->pressed[button] |= action == GLFW_PRESS;
    }
}

static void on_scroll(GLFWwindow *window, double x, double y) {
    (void)x;
    woken(window)->input.wheel += (float)y;
}

static void on_move(GLFWwindow *window, double x, double y) {
    woken(window)->input.mouse = (ui_point){(float)x, (float)y};
}

static void on_refresh(GLFWwindow *window) {
    woken(window);
}

unsigned shell_upload(inspector_shell *shell, unsigned texture, const ts_image *image) {
    if (texture == 0) {
        shell->gl.GenTextures(1, &texture);
    }
    shell->gl.BindTexture(GL_TEXTURE_2D, texture);
    shell->gl.TexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    shell->gl.TexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    shell->gl.TexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    shell->gl.TexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    shell->gl.TexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, image->width, image->height, 0, GL_RGBA,
                         GL_UNSIGNED_BYTE, image->pixels);
    return texture;
}

static unsigned upload_font(void *user, const uint32_t *pixels, int width, int height) {
    inspector_shell *shell = user;
    const unsigned texture = shell_upload(shell, 0, &(ts_image){width, height, (uint32_t *)pixels});
    shell->gl.TexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR);
    return texture;
}

static bool open_window(inspector_shell *shell, ts_error *error) {
    shell->window = shell->glfw.Init() ? shell->glfw.CreateWindow(FIRST_WIDTH, FIRST_HEIGHT,
                                                                  "tilesort", NULL, NULL)
                                       : NULL;
    if (!shell->window) {
        const char *cause = NULL;
        shell->glfw.GetError(&cause);
        ts_fail(error, "cannot open an OpenGL window (%s); use --headless",
                cause ? cause : "no cause given");
        shell->glfw.Terminate();
        return false;
    }
    shell->glfw.MakeContextCurrent(shell->window);
    shell->glfw.SetWindowSizeLimits(shell->window, MIN_WIDTH, MIN_HEIGHT, GLFW_DONT_CARE,
                                    GLFW_DONT_CARE);
    shell->glfw.SetKeyCallback(shell->window, on_key_event);
    shell->glfw.SetCharCallback(shell->window, on_character);
    shell->glfw.SetMouseButtonCallback(shell->window, on_button);
    shell->glfw.SetScrollCallback(shell->window, on_scroll);
    shell->glfw.SetCursorPosCallback(shell->window, on_move);
    shell->glfw.SetWindowRefreshCallback(shell->window, on_refresh);
    return true;
}

inspector_shell *shell_open(void (*on_key)(void *user, int key), void *user, ts_error *error) {
    static const char font[] = "/usr/share/fonts/truetype/dejavu/DejaVuSansMono.ttf";
    inspector_shell *shell = the_shell = calloc(1, sizeof *shell);
    if (!shell) {
        ts_fail_memory(error);
        return NULL;
    }
    *shell = (inspector_shell){.on_key = on_key, .user = user, .frames_wanted = SETTLING_FRAMES};
    if (!display_check(error) ||
        !display_load("libglfw.so.3", glfw_functions, TS_COUNT(glfw_functions), shell, error) ||
        !display_load("libGL.so.1", gl_functions, TS_COUNT(gl_functions), shell, error) ||
        !open_window(shell, error)) {
        free(shell);
        return NULL;
    }
    ui_create(access(font, R_OK) == 0 ? font : NULL, upload_font, shell);
    return shell;
}

void shell_close(inspector_shell *shell) {
    shell->glfw.Terminate();
    ui_destroy();
    free(shell);
}

bool shell_closing(const inspector_shell *shell) {
    return shell->quit || shell->glfw.WindowShouldClose(shell->window);
}

void shell_wake(inspector_shell *shell) {
    shell->frames_wanted = SETTLING_FRAMES;
}

bool shell_wait(inspector_shell *shell, double seconds) {
    /* GLFW takes only a positive time-out. */
    const double least = 1e-6;
    shell->glfw.WaitEventsTimeout(
        shell->frames_wanted > 0 || shell->queued > 0 ? least : TS_MAX(seconds, least));
    deliver_keys(shell);
    return shell->frames_wanted > 0;
}

ui_point shell_begin_frame(inspector_shell *shell) {
    int width;
    int height;
    shell->glfw.GetWindowSize(shell->window, &width, &height);
    shell->glfw.GetFramebufferSize(shell->window, &shell->pixel_width, &shell->pixel_height);
    const double now = shell->glfw.GetTime();
    ui_input *input = &shell->input;
    input->size = (ui_point){(float)TS_MAX(width, 1), (float)TS_MAX(height, 1)};
    input->seconds = (float)TS_CLAMP(now - shell->last_time, 0.001, 0.1);
    shell->last_time = now;
    for (size_t i = 0; i < TS_COUNT(shell->held); i++) {
        input->buttons[i] = shell->held[i] || shell->pressed[i];
        shell->pressed[i] = false;
    }
    ui_begin_frame(input);
    input->wheel = 0;
    return input->size;
}

static void draw_batch(void *user, const ui_batch *batch) {
    const inspector_shell *shell = user;
    const float scale = (float)shell->pixel_width / shell->input.size.x;
    const int left = (int)(batch->clip_from.x * scale);
    const int bottom = (int)(batch->clip_to.y * scale);
    shell->gl.Scissor(left, shell->pixel_height - bottom,
                      TS_MAX((int)(batch->clip_to.x * scale) - left, 0),
                      TS_MAX(bottom - (int)(batch->clip_from.y * scale), 0));
    shell->gl.BindTexture(GL_TEXTURE_2D, batch->texture);
    shell->gl.VertexPointer(2, GL_FLOAT, sizeof(ui_vertex), &batch->vertices->position);
    shell->gl.TexCoordPointer(2, GL_FLOAT, sizeof(ui_vertex), &batch->vertices->uv);
    shell->gl.ColorPointer(4, GL_UNSIGNED_BYTE, sizeof(ui_vertex), &batch->vertices->color);
    shell->gl.DrawElements(GL_TRIANGLES, (GLsizei)batch->count, GL_UNSIGNED_SHORT, batch->indices);
}

void shell_end_frame(inspector_shell *shell, const char *title) {
    shell->gl.Viewport(0, 0, shell->pixel_width, shell->pixel_height);
    shell->gl.Disable(GL_SCISSOR_TEST);
    shell->gl.Clear(GL_COLOR_BUFFER_BIT);
    shell->gl.Enable(GL_SCISSOR_TEST);
    shell->gl.Enable(GL_TEXTURE_2D);
    shell->gl.Enable(GL_BLEND);
    shell->gl.BlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    shell->gl.EnableClientState(GL_VERTEX_ARRAY);
    shell->gl.EnableClientState(GL_TEXTURE_COORD_ARRAY);
    shell->gl.EnableClientState(GL_COLOR_ARRAY);
    shell->gl.MatrixMode(GL_PROJECTION);
    shell->gl.LoadIdentity();
    shell->gl.Ortho(0, shell->input.size.x, shell->input.size.y, 0, -1, 1);
    ui_end_frame(draw_batch, shell);
    shell->glfw.SwapBuffers(shell->window);
    shell->glfw.SetWindowTitle(shell->window, title);
    shell->frames_wanted -= shell->frames_wanted > 0;
    shell->frames_held -= shell->frames_held > 0;
}
