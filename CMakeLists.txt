cmake_minimum_required(VERSION 3.25)
project(lcdstation VERSION 0.1.0 LANGUAGES C CXX)

option(LCD_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(LCD_WERROR "Treat compiler warnings as errors" OFF)
option(BUILD_TESTING "Build the tests and benchmarks" ON)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

if(LCD_SANITIZE)
    add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
                        -fno-omit-frame-pointer -g1)
    add_link_options(-fsanitize=address,undefined)
endif()

find_package(PkgConfig REQUIRED)
pkg_check_modules(GLIB REQUIRED IMPORTED_TARGET glib-2.0>=2.74)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)

include(cmake/Library.cmake)

# A folder may use only those above it.
add_subdirectory(base)
add_subdirectory(panels)
add_subdirectory(patterns)
add_subdirectory(imaging)
add_subdirectory(fixtures)
add_subdirectory(inspect)
add_subdirectory(db)
add_subdirectory(reports)
add_subdirectory(station)

if(BUILD_TESTING)
    enable_testing()
    add_subdirectory(tests)
    if(NOT LCD_SANITIZE)
        add_subdirectory(bench)
    endif()
endif()
