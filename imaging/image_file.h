// Reading and writing image files.
#pragma once

#include "imaging/image.h"

G_BEGIN_DECLS

// Reads a monochrome TIFF, PNG or PGM of 8 or 16 bits, leaving its counts as they are.
Image *image_read(const char *path, GError **error);

// Writes 16 bits a pixel, in the format that the name's ending says.
bool image_write(const Image *image, const char *path, GError **error);

// Reads a photograph, in colour or not, turned upright as its EXIF data says. One of
// 16 bits and no colour is taken to be linear in light.
Picture *picture_read(const char *path, GError **error);

// Writes PNG or JPEG, as the name's ending says.
bool picture_write(const Picture *picture, const char *path, GError **error);

GBytes *picture_encode_png(const Picture *picture, GError **error);

G_END_DECLS
