#include "panels/panel.h"

#include "base/words.h"
#include "panels/definition.h"
#include "panels/lot.h"
#include "panels/standard.h"

#include <math.h>
#include <string.h>

enum { FORMAT = 1, MAX_SIDE_PX = 4096, MAX_NAME_LENGTH = 48, MAX_MONTHS = 600 };

static const double MAX_FIGURE = 1e6;

Limits read_limits(Node *node)
{
    const Limits limits = {
        .min = node_number(node_find(node, "min"), 0, MAX_FIGURE),
        .typ = node_number(node_find(node, "typ"), 0, MAX_FIGURE),
        .max = node_number(node_find(node, "max"), 0, MAX_FIGURE),
        .provisional = node_flag(node_find(node, "provisional")),
        .assumed = node_flag(node_find(node, "assumed")),
    };
    if (limits.min > limits.typ || limits.typ > limits.max || limits.min > limits.max)
        node_refuse(node, "min, typ and max are out of order");
    return limits;
}

// A name starts a lot label and is part of file names, so it is kept plain.
static char *read_name(Node *node)
{
    char *name = g_ascii_strup(node_text(node), -1);
    const size_t length = strlen(name);
    if (length == 0 || length > MAX_NAME_LENGTH || !g_ascii_isalnum(name[0]) ||
        name[strspn(name, G_CSET_A_2_Z G_CSET_DIGITS "-_. ")])
        node_refuse(node, "a name is up to %d letters, digits, spaces and \"-_.\"",
                    MAX_NAME_LENGTH);
    return name;
}

static void read_dot_order(Node *node, Geometry *geometry)
{
    static const char *const ORDERS[] = {"RGB", "RBG", "GRB", "GBR", "BRG", "BGR", NULL};
    const char *order = ORDERS[node_choice(node, ORDERS)];
    for (int i = 0; i < DOTS_PER_PIXEL; i++)
        geometry->dot_order[i] = order[i] == 'R'   ? COLOUR_RED
                                 : order[i] == 'G' ? COLOUR_GREEN
                                                   : COLOUR_BLUE;
}

// Without this, 1920 dots of 0.079 mm would end a hair short of 151.68 mm.
static double to_nanometre(double mm)
{
    return round(mm * 1e6) / 1e6;
}

static Geometry read_geometry(Node *section)
{
    Geometry geometry = {
        .width_px = node_int(node_need(section, "width_px"), 1, MAX_SIDE_PX),
        .height_px = node_int(node_need(section, "height_px"), 1, MAX_SIDE_PX),
        .dot_pitch_mm = node_number(node_need(section, "dot_pitch_mm"), 0.005, 5),
        .row_pitch_mm = node_number(node_need(section, "row_pitch_mm"), 0.005, 5),
        .assumed = node_flag(node_find(section, "assumed")),
    };
    read_dot_order(node_need(section, "dot_order"), &geometry);
    const double width_mm = to_nanometre(geometry_cols(&geometry) * geometry.dot_pitch_mm);
    const double height_mm = to_nanometre(geometry.height_px * geometry.row_pitch_mm);
    geometry.active_area = (Area){0, 0, width_mm, height_mm};

    Node *viewing = node_need(section, "viewing_area_mm");
    const double side_mm = (node_number(node_need(viewing, "width"), 0, 1e4) - width_mm) / 2;
    const double top_mm = (node_number(node_need(viewing, "height"), 0, 1e4) - height_mm) / 2;
    geometry.assumed |= node_flag(node_find(viewing, "assumed"));
    if (side_mm < 0 || top_mm < 0)
        node_refuse(viewing, "the viewing area is smaller than the dots, which cover %s x %s mm",
                    words_number(width_mm).text, words_number(height_mm).text);
    geometry.viewing_area =
        (Area){to_nanometre(-side_mm), to_nanometre(-top_mm), to_nanometre(width_mm + side_mm),
               to_nanometre(height_mm + top_mm)};
    return geometry;
}

static Chromaticity read_chromaticity(Node *section, const char *colour)
{
    Node *node = node_find(section, colour);
    return (Chromaticity){read_limits(node_need(node, "x")), read_limits(node_need(node, "y"))};
}

static Limits read_response(Node *section, const char *key)
{
    Node *node = node_need(section, key);
    const Limits limits = read_limits(node);
    if (isnan(limits.typ) && isnan(limits.max))
        node_refuse(node, "%s needs a typ or a max: the camera waits that long", key);
    return limits;
}

static Optical read_optical(Node *section)
{
    Optical optical = {
        .rise_ms = read_response(section, "rise_ms"),
        .fall_ms = read_response(section, "fall_ms"),
        .contrast_ratio = read_limits(node_need(section, "contrast_ratio")),
        .brightness_cd_m2 = read_limits(node_need(section, "brightness_cd_m2")),
        .brightness_at_centre =
            node_choice(node_need(section, "brightness_at"), CHOICES("average", "centre")),
        .spot_mm = node_number(node_need(section, "spot_mm"), 0.1, 100),
        .warm_up_min = node_int(node_need(section, "warm_up_min"), 0, 240),
    };
    Node *chromaticity = node_find(section, "chromaticity");
    for (Colour colour = 0; colour < COLOUR_COUNT; colour++)
        optical.primaries[colour] = read_chromaticity(chromaticity, colour_name(colour));
    optical.white = read_chromaticity(chromaticity, "white");
    return optical;
}

static Warranty read_warranty(Node *section)
{
    return (Warranty){
        .incoming_inspection_months =
            node_int(node_need(section, "incoming_inspection_months"), 0, MAX_MONTHS),
        .months = node_int(node_need(section, "months"), 0, MAX_MONTHS),
        .from_receipt = node_choice(node_need(section, "from"), CHOICES("shipment", "receipt")),
        .assumed = node_flag(node_find(section, "assumed")),
    };
}

static void clear_connector(void *pointer)
{
    Connector *connector = pointer;
    g_free(connector->name);
    g_free(connector->part);
    g_strfreev(connector->signals);
}

static Connector read_connector(Node *entry)
{
    Connector connector = {.name = g_strdup(node_text(node_need(entry, "name")))};
    connector.part = g_strdup(node_text(node_need(entry, "part")));
    Node *pins = node_need(entry, "pins");
    connector.signals = g_new0(char *, node_entry_count(pins) + 1);
    for (int i = 0; i < node_entry_count(pins); i++) {
        const char *key = NULL;
        Node *signal = node_entry(pins, i, &key);
        int number = 0;
        if (!words_to_int(key, &number) || number != i + 1)
            node_refuse(signal, "pin %d should come next; write NC for one that is unused", i + 1);
        connector.signals[i] = g_strdup(node_text(signal));
    }
    return connector;
}

static GArray *read_connectors(Node *list)
{
    GArray *connectors = g_array_new(FALSE, FALSE, sizeof(Connector));
    g_array_set_clear_func(connectors, clear_connector);
    for (int i = 0; i < node_length(list); i++) {
        const Connector connector = read_connector(node_item(list, i));
        g_array_append_val(connectors, connector);
    }
    return connectors;
}

static void read_panel(Node *root, Panel *panel)
{
    Node *format = node_find(root, "format");
    if (node_int(format, 1, G_MAXINT) > FORMAT)
        node_refuse(format, "this version reads definitions up to format %d; update it", FORMAT);
    panel->name = read_name(node_need(root, "name"));
    panel->maker = g_strdup(node_text(node_need(root, "maker")));
    panel->description = g_strdup(node_text(node_need(root, "description")));
    panel->spec_number = g_strdup(node_text(node_need(root, "spec_number")));
    panel->technology = node_choice(node_need(root, "technology"), CHOICES("tft", "stn"));
    panel->normally_white = node_choice(node_need(root, "normally"), CHOICES("black", "white"));
    panel->geometry = read_geometry(node_need(root, "geometry"));
    read_electrical(root, panel);
    panel->connectors = read_connectors(node_find(root, "connectors"));
    panel->optical = read_optical(node_need(root, "optical"));
    panel->lot_scheme = read_lot_scheme(node_need(root, "lot"));
    panel->warranty = read_warranty(node_need(root, "warranty"));
    read_standard(node_need(root, "standard"), panel);
}

Panel *panel_parse(const char *text, const char *origin, GError **error)
{
    if (strlen(text) > DEFINITION_MAX_BYTES) {
        lcd_error_set(error, LCD_ERROR_INPUT, "%s: larger than the limit of %d bytes", origin,
                      DEFINITION_MAX_BYTES);
        return NULL;
    }
    g_autoptr(Document) document = document_parse(text, origin, error);
    if (!document)
        return NULL;
    g_autoptr(Panel) panel = g_new0(Panel, 1);
    read_panel(document_root(document), panel);
    if (!document_finish(document, error))
        return NULL;
    panel->text = g_strdup(text);
    panel->sha256 = g_compute_checksum_for_string(G_CHECKSUM_SHA256, text, -1);
    return g_steal_pointer(&panel);
}

void panel_free(Panel *panel)
{
    if (!panel)
        return;
    g_free(panel->name);
    g_free(panel->maker);
    g_free(panel->description);
    g_free(panel->spec_number);
    g_clear_pointer(&panel->connectors, g_array_unref);
    lot_scheme_free(panel->lot_scheme);
    standard_free(panel->standard);
    g_free(panel->text);
    g_free(panel->sha256);
    g_free(panel);
}

double panel_response_ms(const Panel *panel)
{
    // fmax() passes over the figures that are absent.
    const Optical *optical = &panel->optical;
    return fmax(fmax(optical->rise_ms.typ, optical->rise_ms.max),
                fmax(optical->fall_ms.typ, optical->fall_ms.max));
}
