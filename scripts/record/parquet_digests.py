"""Prints a digest of each column of the reference Parquet data. parquet-files.ts runs it."""

import datetime
import decimal
import hashlib
import json
import os
import struct
from pathlib import Path

import pyarrow.parquet as pq


def spell(value):
    if value is None or isinstance(value, (bool, str)):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, (int, float, decimal.Decimal)):
        return struct.pack(">d", value).hex()
    if isinstance(value, bytes):
        return value.hex()
    if isinstance(value, datetime.datetime):
        return value.isoformat(timespec="milliseconds") + "Z"
    return f"[{','.join(map(spell, value))}]"


def digest(column):
    return hashlib.sha256("\n".join(map(spell, column.to_pylist())).encode()).hexdigest()[:16]


root = Path(os.environ["BLOCKFIT_REFERENCE_DATA"])
lines = []
for path in [*sorted(root.glob("parquet/*.parquet")), root / "spark/taxi-2013-azure-parquet"]:
    if path.stem.startswith("byte_stream_split_extended"):
        continue
    table = pq.read_table(path, coerce_int96_timestamp_unit="us")
    # The last timestamp of this file is beyond what DuckDB and Python hold.
    rows = table.num_rows - (path.stem == "int96_from_spark")
    digests = [[name, digest(table[name][:rows])] for name in table.column_names]
    lines.append({"path": str(path.relative_to(root)), "rows": table.num_rows, "compared": rows, "digests": digests})
print("[\n" + ",\n".join(map(json.dumps, lines)) + "\n]")
