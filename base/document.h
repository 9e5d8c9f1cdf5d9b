// A YAML file, read strictly: every key must be asked for, and every error names file and line.
//
// The first error sticks and document_finish() reports it, so a reader is a plain list of fields.
// Every function takes a NULL node, for a key that is absent, and then gives a neutral value.
#pragma once

#include "base/error.h"

enum { DOCUMENT_MAX_DEPTH = 16, DOCUMENT_MAX_NODES = 20000 }; // with aliases written out

typedef struct Document Document;
typedef struct Node Node;

// `origin` is the file name for messages.
Document *document_parse(const char *text, const char *origin, GError **error);
void document_free(Document *document);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Document, document_free)

Node *document_root(Document *document);
// Reports the first error, or else the first key that nobody asked for.
bool document_finish(Document *document, GError **error);

// Records an error at the node's line.
void node_refuse(Node *node, const char *format, ...) G_GNUC_PRINTF(2, 3);

// The value of `key`, in any letter case. Only node_need() makes its absence an error.
Node *node_find(Node *map, const char *key);
Node *node_need(Node *map, const char *key);

// The items of a list. A single value stands for a list of one.
int node_length(Node *list);
Node *node_item(Node *list, int index);

// The entries of a mapping whose keys are data, in the file's order.
int node_entry_count(Node *map);
Node *node_entry(Node *map, int index, const char **key);

bool node_is_mapping(const Node *node);

// Text belongs to the document. An absent node gives "", NAN, 0, false or the first choice.
const char *node_text(Node *node);
double node_number(Node *node, double min, double max);
int node_int(Node *node, int min, int max);
bool node_flag(Node *node);
// The index of the value in `choices`, which ends with NULL.
int node_choice(Node *node, const char *const *choices);
#define CHOICES(...) ((const char *const[]){__VA_ARGS__, NULL})
