#include "imaging/linear.h"

#include "imaging/opencv.hpp"

bool linear_invert(int size, const double *matrix, double *inverse)
{
    bool inverted = false;
    infallibly([&] {
        // Scaled to a unit diagonal, because OpenCV's test for a singular matrix is absolute.
        cv::Mat_<double> scaled(size, size), result(size, size, inverse);
        const auto scale = [&](int i, int j) {
            return 1 / std::sqrt(matrix[i * size + i] * matrix[j * size + j]);
        };
        for (int i = 0; i < size; i++)
            for (int j = 0; j < size; j++)
                scaled(i, j) = matrix[i * size + j] * scale(i, j);
        inverted = cv::checkRange(scaled) && cv::invert(scaled, result, cv::DECOMP_CHOLESKY) != 0;
        for (int i = 0; i < size; i++)
            for (int j = 0; j < size; j++)
                result(i, j) *= scale(i, j);
    });
    return inverted;
}
