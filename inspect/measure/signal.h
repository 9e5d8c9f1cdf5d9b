// A small picture in which defects stand out from zero, with what is known of how it was made.
// Everything in this folder counts in the signal's own pixels.
#pragma once

#include "imaging/image.h"
#include "inspect/math/point.h"
#include "panels/defect.h"

// The dots through which a backlit defect is seen.
typedef struct {
    Point origin; // of the active area
    Point pitch, gap;
    int cols, rows;
    double light[DOTS_PER_PIXEL];
    double offset[DOTS_PER_PIXEL]; // of each dot across, from the lens's lateral colour
    double border;                 // the light of the glass round the active area
} Stencil;

// What the defects in a signal may be like.
typedef struct {
    // A defect thinner than the blur shows only its width times its strength. Where the strength is
    // known, as it is for opaque things, that gives the width. 0 where it is not.
    double usual_strength;
    double max_strength;   // 0 for no limit
    bool dots;             // whole dots of the stencil may be faulty
    double faulty_from;    // the strength from which such a dot counts
    double rim_px;         // the usual width of a hollow defect's rim; 0 if none is hollow
    bool leaks;            // a defect may show beside the active area too
    bool soft;             // a defect's own edge may be blurred
    bool ragged;           // a defect may be far from any model, as real scratches are
    double long_ratio;     // of length to width, from which a defect is long
    double min_long_px;    // what is shorter is too small for its form to be known
    double max_gap_px;     // in a long defect that is still one
    double persistence_px; // along which a long defect turns by about one radian; 0 if none is long
    double smoothing_px;   // sigma of the smoothing that finds peaks, if more than the usual
} Expectation;

// A picture of part of a signal.
typedef struct {
    PixelBox box;
    Plane *plane;
} Inset;

typedef struct {
    Plane *values;     // a defect of strength 1 that is much wider than the blur reads 1
    Plane *floor;      // what a defect must exceed, once smoothed
    float plain_floor; // where nothing has raised it
    double noise;      // of one pixel
    double fit_noise;  // the same, raised for how much neighbouring pixels share
    double blur_px, blur_uncertainty; // sigma, and its relative standard deviation
    Expectation expect;
    Stencil stencil;
    Plane *normalisation; // the factor that takes the stencil's pattern out; NULL without a stencil
    float brightest;      // of the stencil as the lens shows it
    struct DarkRow *dark_rows; // for each row, how it is filled in; NULL if all are lit
    double halo_share;         // of the light, scattered more widely than the blur
    Mask *kept;                // where there are values; NULL if that is everywhere
    // What other frames say: the likelihood ratio for `count` whole dots with this picture against
    // a blemish. NULL if they say nothing.
    double (*odds_of_dots)(const Inset *model, int count, void *context);
    void *context;
} Signal;

// A shorter strip, in sigmas of the blur, cannot be told from a point that the lens has smeared.
static const double MIN_LONG_PER_BLUR = 8;

// Where the floor has risen by this factor, something has been subtracted.
static const float MASKED_FLOOR = 1.5F;

// Takes `values`. The floor is the noise's, but at least `least`.
Signal *signal_new(Plane *values, double noise, double least, double blur_px, Expectation expect);
void signal_free(Signal *signal);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Signal, signal_free)

double stencil_mean_light(const Stencil *stencil);

// How far inside the active area a point is; negative outside.
double stencil_depth(const Stencil *stencil, Point at);

// The share of a span of `size` round a point that is not in a gap: across, and down.
Point stencil_open_share(const Stencil *stencil, Point at, double size);

// Says that the values were seen through `stencil`, and divides its pattern out of them. Rows that
// lie in the dark between the dots are filled in from the lit rows on both sides.
void signal_set_stencil(Signal *signal, const Stencil *stencil);

// Sets the noise from the `quiet` pixels, or to `otherwise` if they are too few, and raises the
// floor to `margin` standard deviations of the smoothed values. Grain is noise too.
void signal_measure_noise(Signal *signal, const Mask *quiet, double otherwise, double margin);

// Takes `kept`, and sets all other values to zero.
void signal_keep(Signal *signal, Mask *kept);

// The factor that took the stencil's pattern out of a pixel.
static inline float signal_normalisation(const Signal *signal, int index)
{
    return signal->normalisation ? signal->normalisation->values[index] : 1;
}

// From 0 to 1: how much light a pixel's value rests on. 0 where it was filled in.
float signal_weight(const Signal *signal, int index);

// The index of the pixel that is nearest to a point.
int signal_index_near(const Signal *signal, Point at);

// How much of a strip of this width would show at a place, for the dark between rows.
double signal_lit_share(const Signal *signal, Point at, double width);

// How far a strip of this width usually keeps to the dark between two rows, if it runs along them.
double signal_hidden_length(const Signal *signal, double width);

// The values as they are compared with the floor. The caller frees them.
Plane *signal_smoothed(const Signal *signal);

// All zero: `box` widened by `margin` and cut to the signal.
Inset inset_new(const Plane *whole, PixelBox box, int margin);
void inset_clear(Inset *inset);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Inset, inset_clear)

// The index in the whole of the inset's pixel `i`.
static inline int inset_index(const Inset *inset, const Plane *whole, int i)
{
    return (inset->box.y + i / inset->box.width) * whole->width + inset->box.x +
           i % inset->box.width;
}

// whole += factor * inset
void inset_add_to(const Inset *inset, double factor, Plane *whole);

// Does to a picture that was drawn through the stencil what signal_set_stencil() did to the values.
void inset_normalise(Inset *inset, const Signal *signal);

// Only the filling in of dark rows, for a picture that has no pattern.
void inset_fill_dark_rows(Inset *inset, const Signal *signal);

// Raises the floor round a defect that has been subtracted, by `share` of it, so that the error of
// its model is not found as another defect.
void signal_raise_floor(Signal *signal, const Inset *model, double share);

// Subtracts the shadow of a defect that was found in another frame, whose picture at strength 1 is
// `shape`. It may lie up to `slack_px` away. Returns the strength that it has here, and leaves the
// signal alone if that is over `max_strength`. NAN if the place is not backlit.
double signal_explain_away(Signal *signal, const Inset *shape, double slack_px,
                           double max_strength);
