/* A zip archive whose files are the parts of one instance, each named as a sheet would be. numpy's
 * .npz is one, and so is what the Python package hands over. */
#include "data/format/archive.h"
#include "data/format/formats.h"
#include "data/source/spec.h"
#include "data/source/text.h"
#include "data/table/tables.h"

enum {
    MOST_PARTS = 256
};

typedef BbpArchivePart Part;

typedef struct {
    Part *at;
    int count;
} Parts;

static Parts find_parts(BbpArchive *archive)
{
    Parts parts = {bbp_reader_allocate(archive->reader, MOST_PARTS, sizeof(Part)), 0};
    for (Part part; bbp_archive_next(archive, parts.count == 0, "npy|json|csv|tsv", &part);) {
        if (parts.count == MOST_PARTS)
            bbp_reader_fail(archive->reader, archive->source, NULL,
                            "the archive holds more than the limit of %d data files", MOST_PARTS);
        parts.at[parts.count++] = part;
    }
    return parts;
}

static Parts of_kind(BbpReader *reader, Parts all, const char *suffixes)
{
    Parts parts = {bbp_reader_allocate(reader, (size_t)all.count, sizeof(Part)), 0};
    for (const Part *part = all.at; part < all.at + all.count; part++)
        if (bbp_text_is_one_of(part->suffix, strlen(part->suffix), suffixes))
            parts.at[parts.count++] = *part;
    return parts;
}

/* The dimension that "index" or "d.columns" labels, or -1. `owner` gets the length of "d". */
static int labelled_dimension(const char *name, size_t *owner)
{
    const char *dot = strrchr(name, '.'), *word = dot ? dot + 1 : name;
    *owner = dot ? (size_t)(dot - name) : 0;
    return strcmp(word, "index") == 0 ? 0 : strcmp(word, "columns") == 0 ? 1 : -1;
}

static void read_axis(BbpArchive *archive, const Part *part, int parameter, int dimension)
{
    BbpReader *reader = archive->reader;
    BbpDatum list = bbp_npy_read_lists(reader, part->source);
    BbpDatum texts = bbp_keys_as_labels(reader, &list);
    const BbpParameter *owner = &reader->model->parameters[parameter];
    if (texts.kind != BBP_DATUM_LIST || dimension >= owner->rank ||
        texts.count !=
            bbp_values_length(&archive->values->given[parameter], owner->rank, dimension))
        bbp_reader_fail(reader, part->source, NULL, "this is not a label for each %s of '%s'",
                        dimension ? "column" : "row", owner->name);
    const char *last = texts.count ? texts.items[texts.count - 1].text : "";
    if (bbp_text_is_one_of(last, strlen(last), "total|totals|grand total|sum|all"))
        bbp_reader_warn(reader, part->source, NULL, "%s looks like totals, but is read as data",
                        bbp_reader_quote_all(reader, last));
    bbp_values_label(reader, archive->values, parameter, dimension, part->source, texts);
}

/* An array that names nothing is for the one parameter that it fits, if there is nothing else. */
static void read_arrays(BbpArchive *archive, Parts arrays, bool has_more)
{
    BbpReader *reader = archive->reader;
    BbpValues *values = archive->values;
    const Part *unnamed = NULL;
    int count = has_more, last = -1;
    size_t owner;
    for (const Part *part = arrays.at; part < arrays.at + arrays.count; part++) {
        BbpDatum key = bbp_datum_text(part->name, NULL);
        int parameter = bbp_spec_heading(reader->model, part->name);
        if (parameter >= 0) {
            bbp_values_unit(reader, values, part->source, part->name, NULL);
            last = bbp_npy_read(reader, part->source, parameter, values);
        } else if (labelled_dimension(part->name, &owner) >= 0 ||
                   (bbp_npy_rank(reader, part->source) == 1 &&
                    bbp_keys_give_labels(reader, values, part->source, key,
                                         bbp_npy_read_lists(reader, part->source)))) {
            continue;
        } else if (unnamed) {
            bbp_keys_warn(reader, archive->source, key);
        } else {
            unnamed = part;
        }
        count++;
    }
    if (unnamed && count == 1)
        last = bbp_npy_read(reader, unnamed->source, values->wanted, values);
    else if (unnamed)
        bbp_keys_warn(reader, archive->source, bbp_datum_text(unnamed->name, NULL));
    for (const Part *part = arrays.at; part < arrays.at + arrays.count; part++) {
        int dimension = labelled_dimension(part->name, &owner);
        if (dimension < 0 || bbp_spec_heading(reader->model, part->name) >= 0)
            continue;
        int parameter = count == 1 ? last
                                   : bbp_spec_heading(reader->model,
                                                      bbp_reader_copy(reader, part->name, owner));
        if (parameter >= 0 && values->given[parameter].source)
            read_axis(archive, part, parameter, dimension);
        else if (owner == 0)
            bbp_keys_warn(reader, archive->source, bbp_datum_text(part->name, NULL));
    }
}

static void read_tables(BbpArchive *archive, Parts tables)
{
    BbpReader *reader = archive->reader;
    BbpGrid *grids = bbp_reader_allocate(reader, (size_t)tables.count, sizeof *grids);
    for (int i = 0; i < tables.count; i++) {
        const BbpSource *source = tables.at[i].source;
        grids[i] = bbp_csv_parse(reader, source, bbp_csv_delimiter(source->text));
        grids[i].name = tables.at[i].name;
    }
    if (!bbp_tables_read(grids, tables.count, archive->values))
        bbp_reader_fail(reader, tables.at->source, NULL,
                        "neither the table's name nor its header names a parameter");
}

/* A range's first labels give it its order, so they are those of the first file. */
static void sort_labels(BbpValues *values, Parts parts)
{
    BbpLabels **sorted = &values->labels;
    for (const Part *part = parts.at; part < parts.at + parts.count; part++) {
        for (BbpLabels **link = sorted; *link;) {
            BbpLabels *labels = *link;
            if (labels->source != part->source) {
                link = &labels->next;
                continue;
            }
            *link = labels->next;
            labels->next = *sorted;
            *sorted = labels;
            link = link == sorted ? &labels->next : link;
            sorted = &labels->next;
        }
    }
}

bool bbp_bundle_read(BbpArchive *archive)
{
    BbpReader *reader = archive->reader;
    Parts all = find_parts(archive), arrays = of_kind(reader, all, "npy"),
          objects = of_kind(reader, all, "json"), tables = of_kind(reader, all, "csv|tsv");
    read_arrays(archive, arrays, objects.count + tables.count > 0);
    for (int i = 0; i < objects.count; i++) {
        const Part *part = &objects.at[i];
        BbpValues *values = archive->values;
        int wanted = values->wanted, named = bbp_spec_heading(reader->model, part->name);
        values->wanted = named >= 0 ? named : wanted;
        bbp_json_read(reader, part->source, values);
        values->wanted = wanted;
    }
    if (tables.count > 0)
        read_tables(archive, tables);
    sort_labels(archive->values, all);
    return all.count > 0;
}
