#include "base/document.h"

#include "base/words.h"

#include <math.h>
#include <string.h>
#include <yaml.h>

typedef enum { NODE_VALUE, NODE_LIST, NODE_MAPPING } NodeType;

struct Node {
    Document *document;
    NodeType type;
    int line;
    const char *key; // in its mapping, or of the list that holds it
    const char *text;
    GPtrArray *children;
    GPtrArray *asked_keys; // what a misspelt key may have meant
    bool is_used;
};

struct Document {
    char *origin;
    Node *root;
    GPtrArray *nodes;
    GStringChunk *strings;
    GError *error;
    Node *incomplete; // the mapping that `error` says lacks a key
};

typedef struct {
    Document *document;
    const char *text;
    yaml_parser_t parser;
    yaml_event_t event;
    GHashTable *anchors; // name to Node
} Builder;

static void refuse_line(Document *document, int line, const char *message)
{
    if (!document->error)
        lcd_error_set(&document->error, LCD_ERROR_INPUT, "%s:%d: %s", document->origin, line,
                      message);
}

void node_refuse(Node *node, const char *format, ...)
{
    if (!node)
        return;
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    refuse_line(node->document, node->line, message);
}

static void node_free(void *pointer)
{
    Node *node = pointer;
    g_ptr_array_unref(node->children);
    g_ptr_array_unref(node->asked_keys);
    g_free(node);
}

static Node *node_new(Document *document, NodeType type, int line, int depth)
{
    Node *node = g_new(Node, 1);
    *node = (Node){document,
                   type,
                   line,
                   "the file",
                   "",
                   g_ptr_array_new(),
                   g_ptr_array_new_null_terminated(1, NULL, TRUE)};
    g_ptr_array_add(document->nodes, node);
    if (depth > DOCUMENT_MAX_DEPTH)
        node_refuse(node, "nested deeper than the limit of %d levels", DOCUMENT_MAX_DEPTH);
    if (document->nodes->len > DOCUMENT_MAX_NODES)
        node_refuse(node, "more than the limit of %d values, with aliases written out",
                    DOCUMENT_MAX_NODES);
    return node;
}

static Node *node_copy(const Node *source, int line, int depth)
{
    Node *copy = node_new(source->document, source->type, line, depth);
    copy->key = source->key;
    copy->text = source->text;
    for (guint i = 0; i < source->children->len && !source->document->error; i++)
        g_ptr_array_add(copy->children, node_copy(source->children->pdata[i], line, depth + 1));
    return copy;
}

// The usual causes of a syntax error cannot be seen in an editor.
static const char *invisible_cause(const char *text, size_t line_index)
{
    g_auto(GStrv) lines = g_strsplit(text, "\n", (int)line_index + 2);
    const size_t count = g_strv_length(lines);
    if (line_index < count && strchr(lines[line_index], '\t'))
        return "; the line holds a tab, where YAML needs spaces";
    for (size_t i = line_index > 0 ? line_index - 1 : 0; i <= line_index && i < count; i++) {
        if (strstr(lines[i], "\u00a0"))
            return "; this line or the one above holds a no-break space";
    }
    return "";
}

// Moves to the next event; false at one of type `last`, or after an error.
static bool advance(Builder *builder, yaml_event_type_t last)
{
    yaml_parser_t *parser = &builder->parser;
    yaml_event_delete(&builder->event);
    if (!builder->document->error && !yaml_parser_parse(parser, &builder->event)) {
        g_autofree char *message =
            g_strdup_printf("not valid YAML: %s%s", parser->problem,
                            invisible_cause(builder->text, parser->problem_mark.line));
        refuse_line(builder->document, (int)parser->problem_mark.line + 1, message);
    }
    return !builder->document->error && builder->event.type != last;
}

static Node *build_node(Builder *builder, int depth);

static void build_mapping(Builder *builder, Node *map, int depth)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    while (advance(builder, YAML_MAPPING_END_EVENT)) {
        Node *key = build_node(builder, depth + 1);
        if (key->type != NODE_VALUE)
            node_refuse(key, "a key must be plain text");
        if (!g_hash_table_add(seen, g_ascii_strdown(key->text, -1)))
            node_refuse(key, "the key \"%s\" is given twice", key->text);
        if (!advance(builder, YAML_NO_EVENT))
            return;
        Node *value = build_node(builder, depth + 1);
        value->key = key->text;
        value->line = key->line;
        g_ptr_array_add(map->children, value);
    }
}

// Builds the node that the current event starts.
static Node *build_node(Builder *builder, int depth)
{
    const yaml_event_t *event = &builder->event;
    Document *document = builder->document;
    Node *node = node_new(document, NODE_VALUE, (int)event->start_mark.line + 1, depth);
    char *anchor = NULL;
    if (event->type == YAML_ALIAS_EVENT) {
        const Node *source = g_hash_table_lookup(builder->anchors, event->data.alias.anchor);
        if (source)
            return node_copy(source, node->line, depth);
        node_refuse(node, "the alias has no complete anchor above it");
    } else if (event->type == YAML_SCALAR_EVENT) {
        anchor = g_strdup((const char *)event->data.scalar.anchor);
        node->text =
            g_string_chunk_insert(document->strings, (const char *)event->data.scalar.value);
    } else if (event->type == YAML_SEQUENCE_START_EVENT) {
        anchor = g_strdup((const char *)event->data.sequence_start.anchor);
        node->type = NODE_LIST;
        while (advance(builder, YAML_SEQUENCE_END_EVENT))
            g_ptr_array_add(node->children, build_node(builder, depth + 1));
    } else {
        anchor = g_strdup((const char *)event->data.mapping_start.anchor);
        node->type = NODE_MAPPING;
        build_mapping(builder, node, depth);
    }
    if (anchor)
        g_hash_table_insert(builder->anchors, anchor, node);
    return node;
}

static void build_document(Builder *builder)
{
    Document *document = builder->document;
    while (advance(builder, YAML_STREAM_END_EVENT)) {
        if (builder->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        if (document->root)
            refuse_line(document, (int)builder->event.start_mark.line + 1,
                        "a second YAML document starts here; a file holds one");
        if (advance(builder, YAML_NO_EVENT))
            document->root = build_node(builder, 1);
    }
    if (!document->root)
        document->root = node_new(document, NODE_MAPPING, 1, 1);
}

Document *document_parse(const char *text, const char *origin, GError **error)
{
    g_autoptr(Document) document = g_new0(Document, 1);
    document->origin = g_strdup(origin);
    document->nodes = g_ptr_array_new_with_free_func(node_free);
    document->strings = g_string_chunk_new(4096);

    g_autoptr(GHashTable) anchors = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Builder builder = {.document = document, .text = text, .anchors = anchors};
    if (!yaml_parser_initialize(&builder.parser))
        g_error("out of memory");
    yaml_parser_set_input_string(&builder.parser, (const unsigned char *)text, strlen(text));
    build_document(&builder);
    yaml_event_delete(&builder.event);
    yaml_parser_delete(&builder.parser);

    if (document->error) {
        g_propagate_error(error, g_steal_pointer(&document->error));
        return NULL;
    }
    return g_steal_pointer(&document);
}

void document_free(Document *document)
{
    if (!document)
        return;
    g_clear_error(&document->error);
    g_ptr_array_unref(document->nodes);
    g_string_chunk_free(document->strings);
    g_free(document->origin);
    g_free(document);
}

Node *document_root(Document *document)
{
    return document->root;
}

static Node *first_unknown_key(const Node *map)
{
    for (guint i = 0; i < map->children->len && map->asked_keys->len > 0; i++) {
        Node *child = map->children->pdata[i];
        if (!child->is_used)
            return child;
    }
    return NULL;
}

static void refuse_unknown_key(const Node *map)
{
    Node *unknown = first_unknown_key(map);
    if (!unknown)
        return;
    g_autofree char *key = words_excerpt(unknown->key);
    g_autofree char *hint = words_suggest(key, (const char *const *)map->asked_keys->pdata);
    node_refuse(unknown, "unknown key \"%s\"; %s", key, hint);
}

bool document_finish(Document *document, GError **error)
{
    // A key that seems to be missing is more likely misspelt.
    if (document->incomplete && first_unknown_key(document->incomplete)) {
        g_clear_error(&document->error);
        refuse_unknown_key(document->incomplete);
    }
    for (guint i = 0; i < document->nodes->len && !document->error; i++)
        refuse_unknown_key(document->nodes->pdata[i]);
    if (!document->error)
        return true;
    g_propagate_error(error, g_error_copy(document->error));
    return false;
}

bool node_is_mapping(const Node *node)
{
    return node && node->type == NODE_MAPPING;
}

int node_entry_count(Node *map)
{
    if (node_is_mapping(map))
        return (int)map->children->len;
    if (map)
        node_refuse(map, "%s must hold keys with values, as in \"key: value\"", map->key);
    return 0;
}

Node *node_entry(Node *map, int index, const char **key)
{
    Node *entry = map->children->pdata[index];
    *key = entry->key;
    return entry;
}

Node *node_find(Node *map, const char *key)
{
    const int count = node_entry_count(map);
    if (count > 0 && !g_ptr_array_find_with_equal_func(map->asked_keys, key, g_str_equal, NULL))
        g_ptr_array_add(map->asked_keys, g_string_chunk_insert(map->document->strings, key));
    for (int i = 0; i < count; i++) {
        Node *child = map->children->pdata[i];
        if (g_ascii_strcasecmp(child->key, key) == 0) {
            child->is_used = true;
            return child;
        }
    }
    return NULL;
}

Node *node_need(Node *map, const char *key)
{
    Node *value = node_find(map, key);
    if (map && !value && !map->document->error) {
        map->document->incomplete = map;
        node_refuse(map, "%s lacks the key \"%s\"", map->key, key);
    }
    return value;
}

int node_length(Node *list)
{
    if (!list)
        return 0;
    return list->type == NODE_LIST ? (int)list->children->len : 1;
}

Node *node_item(Node *list, int index)
{
    Node *item = list->type == NODE_LIST ? list->children->pdata[index] : list;
    item->key = list->key;
    return item;
}

const char *node_text(Node *node)
{
    if (!node)
        return "";
    if (!*node->text)
        node_refuse(node, "%s needs a single value", node->key);
    return node->text;
}

double node_number(Node *node, double min, double max)
{
    if (!node)
        return NAN;
    g_autofree char *text = words_excerpt(node_text(node));
    double value = NAN;
    if (!words_to_number(text, &value))
        node_refuse(node, "%s: \"%s\" is not a number", node->key, text);
    else if (strchr(text, ',') && words_could_be_thousands(text))
        node_refuse(node,
                    "%s: the comma in \"%s\" could mark decimals or thousands; use a point "
                    "or nothing",
                    node->key, text);
    else if (value < min || value > max)
        node_refuse(node, "%s: %s is not between %s and %s", node->key, text,
                    words_number(min).text, words_number(max).text);
    else
        return value;
    return NAN;
}

int node_int(Node *node, int min, int max)
{
    int value = 0;
    if (!isnan(node_number(node, min, max)) && !words_to_int(node->text, &value))
        node_refuse(node, "%s: %s is not a whole number", node->key, node->text);
    return value;
}

bool node_flag(Node *node)
{
    bool value = false;
    if (node && !words_to_flag(node_text(node), &value))
        node_refuse(node, "%s must be true or false", node->key);
    return value;
}

int node_choice(Node *node, const char *const *choices)
{
    if (!node)
        return 0;
    g_autofree char *key = words_key(node_text(node));
    for (int i = 0; choices[i]; i++) {
        if (g_ascii_strcasecmp(key, choices[i]) == 0)
            return i;
    }
    g_autofree char *text = words_excerpt(node->text);
    g_autofree char *hint = words_suggest(text, choices);
    node_refuse(node, "%s: unknown value \"%s\"; %s", node->key, text, hint);
    return 0;
}
