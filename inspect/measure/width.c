// A strip that is thinner than the blur shows little but its mass. So the width is a Bayesian
// estimate: each width is weighed by how well it fits, and by how likely the strength is that it
// implies.
#include "inspect/measure/width.h"

#include "inspect/math/numbers.h"

enum { WIDTHS = 200 };

static const double MIN_WIDTH_PX = 0.1;

// Fibres stop from half to all of the light. A streak of a stain stops less, and is rarer.
static const double MIN_FIBRE_OPACITY = 0.54, OPACITY_EDGE = 0.04, STAIN_PRIOR = 0.0003;

// The likelihood is Student's, with these degrees of freedom, since the model is sometimes wrong.
static const double FREEDOM = 8;

// The ends of a 95% interval.
static const double LOW_QUANTILE = 0.025, HIGH_QUANTILE = 0.975;

// For each step of the width's logarithm.
static double prior_of(const Expectation *expect, double width, double strength)
{
    if (expect->usual_strength == 0)
        return expect->max_strength > 0 && strength > expect->max_strength ? EPSILON : width;
    // The denser a fibre the likelier.
    return (STAIN_PRIOR +
            pow(strength, 3) * normal_cdf((strength - MIN_FIBRE_OPACITY) / OPACITY_EDGE)) *
           fmax(normal_cdf((1 - strength) / OPACITY_EDGE), EPSILON);
}

// The step, with its fraction, below which `share` of the probability lies.
static double step_at(const double *cumulative, double share)
{
    const double wanted = share * cumulative[WIDTHS];
    int i = 0;
    while (i < WIDTHS - 1 && cumulative[i + 1] < wanted)
        i++;
    return i - 0.5 + (wanted - cumulative[i]) / (cumulative[i + 1] - cumulative[i]);
}

Width width_estimate(const Expectation *expect, WidthEvidence evidence)
{
    const double reach = 5 * evidence.deviation;
    const double widest = fmax(sqrt(fmax(evidence.squared_width, 0) + reach),
                               fmax(2 * evidence.mass, 2 * MIN_WIDTH_PX));
    const double first = fmax(sqrt(fmax(evidence.squared_width - reach, 0)), MIN_WIDTH_PX);
    const double ratio = pow(widest / first, 1.0 / (WIDTHS - 1));
    double cumulative[WIDTHS + 1] = {0}, width = first;
    for (int i = 0; i < WIDTHS; i++) {
        const double off = (square(width) - evidence.squared_width) / evidence.deviation;
        cumulative[i + 1] =
            cumulative[i] +
            pow(1 + square(off) / FREEDOM, -(FREEDOM + 1) / 2) *
                prior_of(expect, width,
                         fmax(evidence.mass + evidence.mass_slope * off * evidence.deviation, 0) /
                             width);
        width *= ratio;
    }
    return (Width){first * pow(ratio, step_at(cumulative, 0.5)),
                   first * pow(ratio, step_at(cumulative, LOW_QUANTILE)),
                   first * pow(ratio, step_at(cumulative, HIGH_QUANTILE))};
}
