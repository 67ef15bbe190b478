/* From SDL's events to passes over the window. */
#include <string.h>

#include "ui/frame/frame.h"
#include "ui/ui.h"

static void move_pointer(Ui *ui, int x, int y)
{
    Input *input = &ui->kit->input;
    const double scale = ui_scale(ui);
    const Point pointer = {x / scale, y / scale};
    input->moved = (Point){pointer.x - input->pointer.x, pointer.y - input->pointer.y};
    input->pointer = pointer;
    ui_pass(ui);
}

static void handle_button(Ui *ui, const SDL_MouseButtonEvent *event)
{
    Input *input = &ui->kit->input;
    /* This pass finds what is under the pointer, for the next. */
    move_pointer(ui, event->x, event->y);
    const bool is_down = event->state == SDL_PRESSED;
    if (event->button == SDL_BUTTON_LEFT) {
        input->is_down = input->was_pressed = is_down;
        input->was_released = !is_down;
        input->clicks = event->clicks;
        keys_release_clicked(ui);
    }
    input->was_right_pressed = event->button == SDL_BUTTON_RIGHT && is_down && !input->is_down;
}

/* Shortcuts keep their Latin letters on a keyboard of another script. */
static SDL_Keycode meaning_of(SDL_Keysym key)
{
    const bool is_letter = key.scancode >= SDL_SCANCODE_A && key.scancode <= SDL_SCANCODE_Z;
    if (is_letter && key.sym > SDLK_DELETE) {
        return SDLK_a + (SDL_Keycode)(key.scancode - SDL_SCANCODE_A);
    }
    return key.sym == SDLK_KP_ENTER ? SDLK_RETURN : key.sym;
}

/* A key that is held a little too long must not delete two modes, or stop a new recording. */
static bool may_repeat(const Ui *ui, SDL_Keycode key)
{
    const bool deletes = key == SDLK_DELETE || key == SDLK_BACKSPACE;
    const bool is_arrow = key >= SDLK_RIGHT && key <= SDLK_UP;
    return deletes ? ui_is_typing(ui)
                   : is_arrow || (key > 0 && key < SDLK_DELETE && strchr("\tzy[]+=-", key));
}

static void handle_key(Ui *ui, const SDL_KeyboardEvent *event)
{
    Input *input = &ui->kit->input;
    input->has_shift = event->keysym.mod & KMOD_SHIFT;
    input->has_control = event->keysym.mod & KMOD_CTRL;
    const bool may_play = !ui_is_typing(ui) && ui->kit->menu.owner == NO_WIDGET &&
                          ui->sheet.kind != SHEET_FILES &&
                          !(event->keysym.mod & (KMOD_CTRL | KMOD_ALT | KMOD_GUI));
    if (event->state == SDL_RELEASED) {
        keys_release(ui, event->keysym.scancode);
    } else if (!may_play || !keys_press(ui, event->keysym.scancode, event->repeat)) {
        const SDL_Keycode key = meaning_of(event->keysym);
        input->key = !event->repeat || may_repeat(ui, key) ? key : 0;
    }
}

static void handle_window(Ui *ui, const SDL_WindowEvent *event)
{
    Input *input = &ui->kit->input;
    if (event->event == SDL_WINDOWEVENT_FOCUS_LOST) {
        keys_release_all(ui);
        input->has_shift = input->has_control = false;
    } else if (event->event == SDL_WINDOWEVENT_LEAVE && !input->is_down) {
        input->pointer = (Point){-1, -1};
    }
}

static void finish_drop(Ui *ui)
{
    if (ui->dropped->len > 0) {
        g_ptr_array_add(ui->dropped, NULL);
        ui->host->open(ui->host->context, (const char *const *)ui->dropped->pdata, OPEN_ANYTHING);
        g_ptr_array_set_size(ui->dropped, 0);
    }
}

void ui_handle(Ui *ui, const SDL_Event *event)
{
    switch (event->type) {
    case SDL_MOUSEMOTION:
        ui->input_s = ui->kit->now_s;
        move_pointer(ui, event->motion.x, event->motion.y);
        return;
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
        handle_button(ui, &event->button);
        break;
    case SDL_MOUSEWHEEL:
        ui->kit->input.wheel = event->wheel.y;
        break;
    case SDL_KEYDOWN:
    case SDL_KEYUP:
        handle_key(ui, &event->key);
        break;
    case SDL_TEXTINPUT:
        ui->kit->input.text = event->text.text;
        break;
    case SDL_WINDOWEVENT:
        handle_window(ui, &event->window);
        break;
    case SDL_DROPFILE:
        g_ptr_array_add(ui->dropped, g_strdup(event->drop.file));
        return;
    case SDL_DROPCOMPLETE:
        finish_drop(ui);
        break;
    default:
        return;
    }
    ui->input_s = ui->kit->now_s;
    /* The second pass lets the owner of a menu or a sheet act on what the first one chose. */
    ui_pass(ui);
    ui_pass(ui);
}
