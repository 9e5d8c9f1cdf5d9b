// Marks on a picture. Whatever falls outside it is left out.
#pragma once

#include "imaging/image.h"

G_BEGIN_DECLS

typedef struct {
    uint8_t red, green, blue;
} Ink;

void draw_box(Picture *picture, int left, int top, int width, int height, Ink ink, int thickness);

// ASCII, on a dark plate whose top-left corner is as near to (left, top) as fits the picture.
void draw_label(Picture *picture, int left, int top, const char *text, Ink ink, int height_px);

G_END_DECLS
