/* JSON data: an object keyed by parameter name. */
#include "data/formats.h"

void bbp_read_json(BbpReader *reader, const BbpSource *source, BbpValues *values)
{
    const char *cursor = source->text;
    BbpDatum root = bbp_parse_json(reader, source, &cursor);
    if (*cursor)
        bbp_reader_fail(reader, source, cursor, "invalid JSON: expected the end of the file");
    if (root.kind != BBP_DATUM_OBJECT)
        bbp_reader_fail(reader, source, root.at,
                        "JSON data must be an object keyed by parameter name; for one parameter's "
                        "value, pass -D name=@FILE");
    for (int i = 0; i < root.count; i += 2)
        bbp_values_assign(reader, values, source, root.items[i], root.items[i + 1]);
}
