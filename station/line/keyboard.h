// Standard input as a scanner and a keyboard use it. CR, LF and Tab each end a line.
#pragma once

#include "base/error.h"

typedef struct Keyboard Keyboard;

// A terminal is taken out of line mode, and stops echoing, until this is freed.
Keyboard *keyboard_new(void);
void keyboard_free(Keyboard *keyboard);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Keyboard, keyboard_free)

typedef enum {
    KEY_NONE, // yet
    KEY_LINE,
    KEY_ESCAPE,
    KEY_F2,
    KEY_F4,
    KEY_F9,
    KEY_END_OF_INPUT,
} Key;

// Waits at most about `wait_ms`. A second line end right after the first is part of it.
Key keyboard_read(Keyboard *keyboard, int wait_ms);

// The line that has just ended, or else what has been typed of the next.
const char *keyboard_text(const Keyboard *keyboard);

bool keyboard_is_terminal(const Keyboard *keyboard);
