#include "reports/formats/pdf_table.h"

enum { PADDING = 5, LEADING = 3, MAX_INDENT = 18, FACT_NAME_WIDTH = 150, MAX_ROWS_KEPT_WHOLE = 12 };

typedef struct {
    const Table *table;
    bool with_headings;
    double *widths; // 0 for a column that people do not see
    double indent;  // of text that follows a number
} Layout;

static TextStyle style_at(const Layout *layout, int row, int column)
{
    const Heading *heading = &layout->table->headings[column];
    const bool is_name = row == HEADINGS_ROW || (!layout->with_headings && column == 0);
    const Tone tone =
        is_name ? TONE_MAIN : cell_tone(&table_row(layout->table, row)[column], heading->type);
    return (TextStyle){
        .size = 9,
        .colour = is_name             ? RGB_QUIET
                  : tone == TONE_MAIN ? RGB_TEXT
                                      : rgb_of(tone),
        .anchor = heading_is_number(heading) ? ANCHOR_RIGHT : ANCHOR_LEFT,
        .bold = tone != TONE_MAIN,
        .width = fmax(0, layout->widths[column] - 2 * PADDING),
        .wraps = true,
    };
}

// A heading may wrap between its words.
static double natural_width(Flow *flow, const Layout *layout, int column)
{
    g_autofree char *title =
        g_strdelimit(table_text(layout->table, HEADINGS_ROW, column), " ", '\n');
    double width = paint_measure(flow->cairo, style_at(layout, HEADINGS_ROW, column), title).width;
    for (int row = 0; row < table_rows(layout->table); row++) {
        g_autofree char *text = table_text(layout->table, row, column);
        width = fmax(width, paint_measure(flow->cairo, style_at(layout, row, column), text).width);
    }
    return ceil(width) + 2 * PADDING + 1;
}

// Room to spare is shared out; where there is too little, the widest columns wrap.
static void choose_widths(Flow *flow, Layout *layout)
{
    const int count = layout->table->column_count;
    double total = 0;
    int shown = 0;
    for (int column = 0; column < count; column++) {
        if (!layout->table->headings[column].title)
            continue;
        total += layout->widths[column] = natural_width(flow, layout, column);
        shown++;
    }
    while (total > FLOW_WIDTH) {
        double *widest = layout->widths;
        for (int column = 1; column < count; column++)
            widest = layout->widths[column] > *widest ? &layout->widths[column] : widest;
        *widest -= 1;
        total -= 1;
    }
    // A number that leads its row stays at the left.
    const int first =
        shown > 1 && layout->widths[0] > 0 && heading_is_number(layout->table->headings);
    const double spare = (FLOW_WIDTH - total) / (shown - first);
    layout->indent = fmin(spare, MAX_INDENT);
    for (int column = first; column < count; column++)
        layout->widths[column] += layout->widths[column] > 0 ? spare : 0;
}

// Returns the row's height.
static double visit_row(Flow *flow, const Layout *layout, int row, bool draws)
{
    double x = 0, height = 0, indent = 0;
    for (int column = 0; column < layout->table->column_count; column++) {
        const double width = layout->widths[column];
        if (width == 0)
            continue;
        g_autofree char *text = table_text(layout->table, row, column);
        TextStyle style = style_at(layout, row, column);
        const bool is_number = style.anchor == ANCHOR_RIGHT;
        const double anchor = is_number ? x + width - PADDING : x + PADDING + indent;
        style.width -= is_number ? 0 : indent;
        indent = is_number ? layout->indent : 0;
        if (*text)
            height =
                fmax(height, draws ? paint_text(flow->cairo, anchor, flow->y + LEADING, style, text)
                                   : paint_measure(flow->cairo, style, text).height);
        x += width;
    }
    return height + 2 * LEADING;
}

static void draw_row(Flow *flow, const Layout *layout, int row)
{
    if (row == HEADINGS_ROW)
        paint_fill(flow->cairo, (Box){0, flow->y, FLOW_WIDTH, visit_row(flow, layout, row, false)},
                   RGB_WASH);
    flow->y += visit_row(flow, layout, row, true);
    paint_line(flow->cairo, (Box){0, flow->y, FLOW_WIDTH, 0}, 0.6, RGB_RULE);
}

void pdf_table_draw(Flow *flow, const Table *table, bool with_headings)
{
    g_autofree double *widths = g_new0(double, table->column_count + 1);
    Layout layout = {table, with_headings, widths};
    if (with_headings) {
        choose_widths(flow, &layout);
    } else {
        widths[0] = FACT_NAME_WIDTH;
        widths[1] = FLOW_WIDTH - FACT_NAME_WIDTH;
    }
    const int rows = table_rows(table);
    double opening = 0;
    for (int row = -with_headings; row < (rows <= MAX_ROWS_KEPT_WHOLE ? rows : 3); row++)
        opening += visit_row(flow, &layout, row, false);
    flow_make_room(flow, opening);
    for (int row = 0; row < rows; row++) {
        const bool is_first =
            flow_make_room(flow, visit_row(flow, &layout, row, false)) || row == 0;
        if (is_first && with_headings)
            draw_row(flow, &layout, HEADINGS_ROW);
        draw_row(flow, &layout, row);
    }
    flow->y += FLOW_GAP;
}
