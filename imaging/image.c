#include "imaging/image.h"

Image *image_new(int width, int height)
{
    Image *image = g_atomic_rc_box_new(Image);
    *image = (Image){width, height, g_new(uint16_t, (size_t)width * height)};
    return image;
}

Image *image_ref(Image *image)
{
    return g_atomic_rc_box_acquire(image);
}

static void free_pixels(void *image)
{
    g_free(((Image *)image)->pixels);
}

void image_unref(Image *image)
{
    g_atomic_rc_box_release_full(image, free_pixels);
}

static size_t plane_bytes(int width, int height)
{
    return sizeof(Plane) + sizeof(float) * width * height;
}

Plane *plane_new(int width, int height)
{
    Plane *plane = g_malloc0(plane_bytes(width, height));
    plane->width = width;
    plane->height = height;
    return plane;
}

Plane *plane_copy(const Plane *plane)
{
    return g_memdup2(plane, plane_bytes(plane->width, plane->height));
}

Picture *picture_new(int width, int height)
{
    Picture *picture = g_malloc0(sizeof(Picture) + (size_t)3 * width * height);
    picture->width = width;
    picture->height = height;
    return picture;
}
