/* The only C++ of the project. It holds no logic of the inspector's own. */
#include "frontend/inspector/ui.h"

#include <cstring>

#include <imgui.h>

static_assert(sizeof(ui_vertex) == sizeof(ImDrawVert) && sizeof(ImDrawIdx) == sizeof(uint16_t));

static ImVec2 vec(ui_point point) {
    return {point.x, point.y};
}

static ui_point point(ImVec2 vector) {
    return {vector.x, vector.y};
}

static ImTextureID texture_id(unsigned texture) {
    return reinterpret_cast<ImTextureID>(uintptr_t{texture});
}

static void set_style() {
    ImGui::StyleColorsDark();
    ImGuiStyle &style = ImGui::GetStyle();
    style.FrameRounding = style.GrabRounding = style.TabRounding = 3;
    style.FramePadding = {7, 4};
    style.Colors[ImGuiCol_WindowBg] = ImColor(27, 29, 34);
    style.Colors[ImGuiCol_Border] = ImColor(54, 58, 68);
    style.Colors[ImGuiCol_Text] = ImColor(222, 225, 231);
    style.Colors[ImGuiCol_FrameBg] = style.Colors[ImGuiCol_Tab] = ImColor(43, 47, 56);
    style.Colors[ImGuiCol_Button] = ImColor(54, 62, 78);
    style.Colors[ImGuiCol_HeaderHovered] = style.Colors[ImGuiCol_HeaderActive] =
        ImColor(48, 62, 86);
    style.Colors[ImGuiCol_TableRowBgAlt] = ImColor(255, 255, 255, 7);
}

void ui_create(const char *font, unsigned (*upload)(void *, const uint32_t *, int, int),
               void *user) {
    ImGui::CreateContext();
    ImGuiIO &io = ImGui::GetIO();
    io.IniFilename = nullptr;
    io.BackendFlags |= ImGuiBackendFlags_RendererHasVtxOffset;
    const ImGuiKey keys[UI_KEYS] = {ImGuiKey_LeftArrow, ImGuiKey_RightArrow, ImGuiKey_Home,
                                    ImGuiKey_End,       ImGuiKey_Delete,     ImGuiKey_Backspace,
                                    ImGuiKey_Enter,     ImGuiKey_Escape};
    for (int i = 0; i < UI_KEYS; i++) {
        io.KeyMap[keys[i]] = i;
    }
    if (font != nullptr) {
        io.Fonts->AddFontFromFileTTF(font, 15);
    }
    unsigned char *pixels;
    int width;
    int height;
    io.Fonts->GetTexDataAsRGBA32(&pixels, &width, &height);
    io.Fonts->SetTexID(
        texture_id(upload(user, reinterpret_cast<uint32_t *>(pixels), width, height)));
    set_style();
}

void ui_destroy(void) {
    ImGui::DestroyContext();
}

void ui_begin_frame(const ui_input *input) {
    ImGuiIO &io = ImGui::GetIO();
    io.DisplaySize = vec(input->size);
    io.MousePos = vec(input->mouse);
    io.MouseWheel = input->wheel;
    io.DeltaTime = input->seconds;
    std::memcpy(io.MouseDown, input->buttons, sizeof input->buttons);
    ImGui::NewFrame();
}

void ui_end_frame(void (*draw)(void *, const ui_batch *), void *user) {
    ImGui::Render();
    std::memset(ImGui::GetIO().KeysDown, 0, UI_KEYS * sizeof(bool));
    const ImDrawData *data = ImGui::GetDrawData();
    for (int i = 0; i < data->CmdListsCount; i++) {
        const ImDrawList *list = data->CmdLists[i];
        for (const ImDrawCmd &command : list->CmdBuffer) {
            const ui_batch batch = {
                reinterpret_cast<const ui_vertex *>(list->VtxBuffer.Data + command.VtxOffset),
                list->IdxBuffer.Data + command.IdxOffset,
                command.ElemCount,
                static_cast<unsigned>(reinterpret_cast<uintptr_t>(command.TextureId)),
                {command.ClipRect.x, command.ClipRect.y},
                {command.ClipRect.z, command.ClipRect.w}};
            draw(user, &batch);
        }
    }
}

void ui_type(unsigned character) {
    ImGui::GetIO().AddInputCharacter(character);
}

void ui_press(ui_key key) {
    ImGui::GetIO().KeysDown[key] = true;
}

bool ui_is_typing(void) {
    return ImGui::GetIO().WantTextInput;
}

void ui_begin_panel(const char *name, ui_point position, ui_point size) {
    ImGui::SetNextWindowPos(vec(position));
    ImGui::SetNextWindowSize(vec(size));
    ImGui::Begin(name, nullptr,
                 ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove);
}

void ui_end_panel(void) {
    ImGui::End();
}

void ui_begin_scroll(const char *name) {
    ImGui::BeginChild(name);
}

void ui_end_scroll(bool follow) {
    if (follow && ImGui::GetScrollY() >= ImGui::GetScrollMaxY()) {
        ImGui::SetScrollHereY(1);
    }
    ImGui::EndChild();
}

void ui_same_line(void) {
    ImGui::SameLine();
}

void ui_heading(const char *text) {
    ImGui::Spacing();
    ImGui::TextColored(ImColor(120, 175, 255), "%s", text);
}

ui_point ui_room(void) {
    return point(ImGui::GetContentRegionAvail());
}

bool ui_begin_tabs(const char *name) {
    return ImGui::BeginTabBar(name);
}

bool ui_tab(const char *name, bool chosen) {
    const bool open =
        ImGui::BeginTabItem(name, nullptr, chosen ? ImGuiTabItemFlags_SetSelected : 0);
    if (open) {
        ImGui::EndTabItem();
    }
    return open;
}

void ui_end_tabs(void) {
    ImGui::EndTabBar();
}

static void push_text_color(uint32_t color) {
    ImGui::PushStyleColor(ImGuiCol_Text, color != 0 ? color : ImGui::GetColorU32(ImGuiCol_Text));
}

void ui_text(uint32_t color, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    push_text_color(color);
    ImGui::TextV(format, arguments);
    ImGui::PopStyleColor();
    va_end(arguments);
}

void ui_paragraph(uint32_t color, const char *text) {
    push_text_color(color);
    ImGui::TextWrapped("%s", text);
    ImGui::PopStyleColor();
}

void ui_swatch(uint32_t color) {
    const ImVec2 from = ImGui::GetCursorScreenPos();
    const float side = ImGui::GetTextLineHeight();
    ImGui::GetWindowDrawList()->AddRectFilled(from, {from.x + side, from.y + side},
                                              color | IM_COL32_A_MASK, 2);
    ImGui::GetWindowDrawList()->AddRect(from, {from.x + side, from.y + side},
                                        IM_COL32(255, 255, 255, 60), 2);
    ImGui::Dummy({side, side});
    ImGui::SameLine(0, 4);
}

void ui_tooltip(const char *text) {
    if (ImGui::IsItemHovered()) {
        ImGui::SetTooltip("%s", text);
    }
}

bool ui_button(const char *label, float width) {
    return ImGui::Button(label, {width, 0});
}

bool ui_checkbox(const char *label, bool *value) {
    return ImGui::Checkbox(label, value);
}

bool ui_slider(const char *format, int *value, int lowest, int highest, float width) {
    ImGui::PushID(static_cast<int>(format[0]));
    ImGui::SetNextItemWidth(width);
    const bool changed =
        ImGui::SliderInt("##slider", value, lowest, highest, format, ImGuiSliderFlags_AlwaysClamp);
    ImGui::PopID();
    return changed;
}

bool ui_choice(const char *name, int *value, const char *choices, float width) {
    ImGui::SetNextItemWidth(width);
    return ImGui::Combo(name, value, choices);
}

bool ui_edit(const char *hint, char *text, size_t size, bool focus) {
    if (focus) {
        ImGui::SetKeyboardFocusHere();
    }
    ImGui::SetNextItemWidth(-1);
    return ImGui::InputTextWithHint("##edit", hint, text, size);
}

bool ui_begin_table(const char *name, const char *columns, float height) {
    int count = 0;
    for (const char *column = columns; *column != 0; column += std::strlen(column) + 1) {
        count++;
    }
    const ImGuiTableFlags flags = ImGuiTableFlags_RowBg | ImGuiTableFlags_SizingFixedFit |
                                  ImGuiTableFlags_PadOuterX |
                                  (height != 0 ? ImGuiTableFlags_ScrollY : 0);
    if (!ImGui::BeginTable(name, count, flags, {0, height})) {
        return false;
    }
    for (const char *column = columns; count-- > 0; column += std::strlen(column) + 1) {
        ImGui::TableSetupColumn(column, count == 0 ? ImGuiTableColumnFlags_WidthStretch : 0);
    }
    ImGui::TableSetupScrollFreeze(0, 1);
    ImGui::TableHeadersRow();
    return true;
}

static void show_rows(int first, int end, void (*row)(void *, int), void *user) {
    for (int i = first; i < end; i++) {
        ImGui::PushID(i);
        ImGui::TableNextRow();
        row(user, i);
        ImGui::PopID();
    }
}

void ui_tall_rows(int count, void (*row)(void *, int), void *user) {
    show_rows(0, count, row, user);
}

void ui_rows(int count, int reveal, void (*row)(void *, int), void *user) {
    const float height = ImGui::GetTextLineHeight() + 2 * ImGui::GetStyle().CellPadding.y;
    const float top = static_cast<float>(reveal) * height - ImGui::GetScrollY();
    if (reveal >= 0 && (top < 0 || top + 2 * height > ImGui::GetWindowHeight())) {
        ImGui::SetScrollY(static_cast<float>(reveal) * height - ImGui::GetWindowHeight() / 2);
    }
    ImGuiListClipper clipper;
    clipper.Begin(count, height);
    while (clipper.Step()) {
        show_rows(clipper.DisplayStart, clipper.DisplayEnd, row, user);
    }
}

void ui_cell(void) {
    ImGui::TableNextColumn();
}

bool ui_select_cell(const char *text, bool selected) {
    ImGui::TableNextColumn();
    return ImGui::Selectable(text, selected, ImGuiSelectableFlags_SpanAllColumns);
}

void ui_end_table(void) {
    ImGui::EndTable();
}

ui_canvas ui_begin_canvas(float spare_height) {
    const ImGuiIO &io = ImGui::GetIO();
    const ImVec2 room = ImGui::GetContentRegionAvail();
    ui_canvas canvas = {};
    canvas.from = point(ImGui::GetCursorScreenPos());
    canvas.size = {room.x > 1 ? room.x : 1, room.y > spare_height + 1 ? room.y - spare_height : 1};
    const bool released = ImGui::InvisibleButton("canvas", vec(canvas.size),
                                                 ImGuiButtonFlags_MouseButtonLeft |
                                                     ImGuiButtonFlags_MouseButtonRight |
                                                     ImGuiButtonFlags_MouseButtonMiddle);
    canvas.hovered = ImGui::IsItemHovered();
    canvas.clicked = released && io.MouseReleased[0] &&
                     io.MouseDragMaxDistanceSqr[0] < io.MouseDragThreshold * io.MouseDragThreshold;
    canvas.mouse = point(io.MousePos);
    canvas.drag =
        ImGui::IsItemActive() && !ImGui::IsItemActivated() ? point(io.MouseDelta) : ui_point{0, 0};
    canvas.panning = !io.MouseDown[0];
    canvas.wheel = canvas.hovered ? io.MouseWheel : 0;
    ImGui::GetWindowDrawList()->PushClipRect(ImGui::GetItemRectMin(), ImGui::GetItemRectMax(),
                                             true);
    ImGui::GetWindowDrawList()->AddRectFilled(ImGui::GetItemRectMin(), ImGui::GetItemRectMax(),
                                              IM_COL32(16, 17, 20, 255));
    return canvas;
}

void ui_draw_image(unsigned texture, ui_point from, ui_point to) {
    ImGui::GetWindowDrawList()->AddImage(texture_id(texture), vec(from), vec(to));
}

void ui_draw_triangle(unsigned texture, const ui_vertex corners[3]) {
    ImDrawList *list = ImGui::GetWindowDrawList();
    list->PushTextureID(texture_id(texture));
    list->PrimReserve(3, 3);
    for (int i = 0; i < 3; i++) {
        list->PrimVtx(vec(corners[i].position), vec(corners[i].uv), corners[i].color);
    }
    list->PopTextureID();
}

void ui_draw_line(ui_point from, ui_point to, uint32_t color, float width) {
    ImGui::GetWindowDrawList()->AddLine(vec(from), vec(to), color, width);
}

void ui_draw_box(ui_point from, ui_point to, uint32_t color) {
    ImGui::GetWindowDrawList()->AddRectFilled(vec(from), vec(to), color);
}

void ui_end_canvas(void) {
    ImGui::GetWindowDrawList()->PopClipRect();
}
