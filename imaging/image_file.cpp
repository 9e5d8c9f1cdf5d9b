#include "imaging/image_file.h"

#include "imaging/opencv.hpp"

#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>

#include <climits>
#include <cstring>
#include <vector>

namespace
{

struct TooLarge {
};

// Refuses an image from its header, before any memory is taken for its pixels.
class LimitedAllocator : public cv::MatAllocator
{
  public:
    mutable bool refused = false;

    cv::UMatData *allocate(int dims, const int *sizes, int type, void *data, size_t *step,
                           cv::AccessFlag flags, cv::UMatUsageFlags usage) const override
    {
        refused = static_cast<int64_t>(sizes[0]) * sizes[1] > IMAGE_MAX_PIXELS;
        if (refused)
            throw TooLarge();
        return cv::Mat::getStdAllocator()->allocate(dims, sizes, type, data, step, flags, usage);
    }

    bool allocate(cv::UMatData *data, cv::AccessFlag flags, cv::UMatUsageFlags usage) const override
    {
        return cv::Mat::getStdAllocator()->allocate(data, flags, usage);
    }

    void deallocate(cv::UMatData *data) const override
    {
        cv::Mat::getStdAllocator()->deallocate(data);
    }
};

bool decode(const char *path, int flags, cv::Mat &decoded, GError **error)
{
    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return lcd_fail(error, LCD_ERROR_INPUT, "%s: the file is missing", path);
    g_autoptr(GMappedFile) file = g_mapped_file_new(path, FALSE, error);
    if (file == nullptr)
        return false;

    const size_t size = g_mapped_file_get_length(file);
    LimitedAllocator allocator;
    decoded.allocator = &allocator;
    try {
        if (size > 0 && size <= INT_MAX)
            cv::imdecode(
                cv::Mat(1, static_cast<int>(size), CV_8U, g_mapped_file_get_contents(file)), flags,
                &decoded);
    } catch (...) {
        decoded.release();
    }
    decoded.allocator = nullptr;

    if (allocator.refused || size > INT_MAX)
        return lcd_fail(error, LCD_ERROR_INPUT, "%s: the image is over the limit of %d megapixels",
                        path, IMAGE_MAX_PIXELS / 1000000);
    if (decoded.empty())
        return lcd_fail(error, LCD_ERROR_INPUT,
                        "%s: cannot read the image; the file is truncated, damaged, or not TIFF, "
                        "PNG, PGM or JPEG",
                        path);
    return true;
}

GBytes *encode(const cv::Mat &pixels, const char *name, GError **error)
{
    const char *ending = strrchr(name, '.');
    try {
        const int uncompressed = 1, zlib_level = 6;
        std::vector<uchar> bytes;
        if (ending != nullptr && cv::imencode(ending, pixels, bytes,
                                              {cv::IMWRITE_TIFF_COMPRESSION, uncompressed,
                                               cv::IMWRITE_PNG_COMPRESSION, zlib_level}))
            return g_bytes_new(bytes.data(), bytes.size());
    } catch (const std::exception &) {
        // OpenCV throws for an ending that it has no writer for.
    }
    lcd_error_set(error, LCD_ERROR_OUTPUT, "%s: end the name in .png, .tif or .jpg", name);
    return nullptr;
}

bool write(const cv::Mat &pixels, const char *path, GError **error)
{
    g_autoptr(GBytes) bytes = encode(pixels, path, error);
    if (bytes == nullptr)
        return false;
    gsize size = 0;
    const auto *data = static_cast<const char *>(g_bytes_get_data(bytes, &size));
    return g_file_set_contents(path, data, static_cast<gssize>(size), error) != FALSE;
}

cv::Mat in_opencv_order(const Picture *picture)
{
    cv::Mat bgr;
    infallibly([&] { cv::cvtColor(view(picture), bgr, cv::COLOR_RGB2BGR); });
    return bgr;
}

// Some programs save a grey image with three equal channels.
bool reduce_to_one_channel(cv::Mat &pixels)
{
    bool grey = true;
    infallibly([&] {
        if (pixels.channels() == 1)
            return;
        std::vector<cv::Mat> channels;
        cv::split(pixels, channels);
        for (size_t i = 1; i < std::min<size_t>(channels.size(), 3); i++)
            grey = grey && cv::norm(channels[0], channels[i], cv::NORM_INF) == 0;
        pixels = channels[0];
    });
    return grey;
}

// A deep monochrome image is a machine-vision camera's frame: linear, and with only as many bits as
// its brightest pixel needs.
cv::Mat in_eight_bits(const cv::Mat &pixels)
{
    if (pixels.depth() == CV_8U)
        return pixels;
    const bool is_frame = pixels.channels() == 1;
    double full = pixels.depth() == CV_16U ? UINT16_MAX : 1;
    if (is_frame && pixels.depth() == CV_16U)
        full =
            std::exp2(std::max(8.0, std::ceil(std::log2(cv::norm(pixels, cv::NORM_INF) + 1)))) - 1;
    cv::Mat shares, tones;
    pixels.convertTo(shares, CV_32F, 1 / full);
    if (is_frame)
        cv::pow(shares, 1 / 2.2, shares);
    shares.convertTo(tones, CV_8U, UINT8_MAX);
    return tones;
}

} // namespace

Image *image_read(const char *path, GError **error)
{
    cv::Mat decoded;
    if (!decode(path, cv::IMREAD_UNCHANGED, decoded, error))
        return nullptr;
    if ((decoded.depth() != CV_8U && decoded.depth() != CV_16U) ||
        !reduce_to_one_channel(decoded)) {
        lcd_error_set(error, LCD_ERROR_INPUT, "%s: a frame must be monochrome, with 8 or 16 bits",
                      path);
        return nullptr;
    }
    Image *image = image_new(decoded.cols, decoded.rows);
    infallibly([&] { decoded.convertTo(view(image), CV_16U); });
    return image;
}

bool image_write(const Image *image, const char *path, GError **error)
{
    return write(view(image), path, error);
}

Picture *picture_read(const char *path, GError **error)
{
    cv::Mat decoded;
    if (!decode(path, cv::IMREAD_ANYCOLOR | cv::IMREAD_ANYDEPTH, decoded, error))
        return nullptr;
    Picture *picture = picture_new(decoded.cols, decoded.rows);
    infallibly([&] {
        cv::cvtColor(in_eight_bits(decoded), view(picture),
                     decoded.channels() == 1 ? cv::COLOR_GRAY2RGB : cv::COLOR_BGR2RGB);
    });
    return picture;
}

bool picture_write(const Picture *picture, const char *path, GError **error)
{
    return write(in_opencv_order(picture), path, error);
}

GBytes *picture_encode_png(const Picture *picture, GError **error)
{
    cv::Mat pixels = in_opencv_order(picture);
    cv::Mat grey = pixels;
    return encode(reduce_to_one_channel(grey) ? grey : pixels, ".png", error);
}
