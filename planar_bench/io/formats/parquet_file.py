"""Opening a Parquet file within the limits on size."""

import pyarrow as pa
from pyarrow import parquet

from planar_bench.io.source import Source


def arrow_table(source: Source) -> pa.Table:
    problem = "cannot read the Parquet file ({}). Get it again; it may be truncated."
    with source.refusing((pa.ArrowException, OSError), problem):
        facts = parquet.read_metadata(pa.BufferReader(source.data))
        groups = [facts.row_group(at) for at in range(facts.num_row_groups)]
        values = sum(group.column(at).num_values for group in groups for at in range(group.num_columns))
        # A run of equal values takes almost no room until it is read.
        source.check_unpacked(max(sum(group.total_byte_size for group in groups), 8 * values))
        file = parquet.ParquetFile(pa.BufferReader(source.data))
        batches, size = [], 0
        for batch in file.iter_batches(batch_size=4096):
            batches.append(batch)
            source.check_unpacked(size := size + batch.nbytes)
        return pa.Table.from_batches(batches, file.schema_arrow).replace_schema_metadata(facts.metadata)
