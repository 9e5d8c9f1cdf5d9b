# Debian's packages of single OpenCV modules have no CMake or pkg-config files.
find_path(OPENCV_INCLUDE_DIR opencv2/core.hpp PATH_SUFFIXES opencv4 REQUIRED)
add_library(lcd_opencv INTERFACE)
target_include_directories(lcd_opencv SYSTEM INTERFACE ${OPENCV_INCLUDE_DIR})
foreach(module core imgproc imgcodecs videoio)
    find_library(OPENCV_${module} opencv_${module} REQUIRED)
    target_link_libraries(lcd_opencv INTERFACE ${OPENCV_${module}})
endforeach()

lcd_library(imaging USES patterns LINKS PkgConfig::JANSSON)
target_link_libraries(lcd_imaging PRIVATE lcd_opencv)
