"""Taking tables out of gzip and zip files, under the same size limit as a plain file."""

import gzip
import io
import zipfile
import zlib
from pathlib import PurePosixPath

from perish_core.sales.reading import limits

ZIP_SIGNATURE = b"PK\x03\x04"
_GZIP_SIGNATURE = b"\x1f\x8b"
_PARTS_OF_A_WORKBOOK = {"xl/workbook.xml", "content.xml"}
_TABLE_ENDINGS = {".csv", ".tsv", ".xlsx", ".xls", ".ods"}
_TEXT_ENDINGS = {".txt", ".tab", ".dat", ".html", ".htm"}

NamedFile = tuple[str, bytes]


def unpack(name: str, content: bytes) -> list[NamedFile]:
    """The name and bytes of each table in an archive, or the file itself if it is not an archive.

    Raises ValueError if the archive is damaged, holds no table or unpacks to more than the size limit.
    """
    try:
        if content.startswith(_GZIP_SIGNATURE):
            with gzip.open(io.BytesIO(content)) as packed:
                content = packed.read(limits.MAX_FILE_BYTES + 1)
            limits.check_file_size(len(content))
        elif content.startswith(ZIP_SIGNATURE):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                if not _PARTS_OF_A_WORKBOOK & set(archive.namelist()):
                    return _tables_in(archive)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError):
        raise ValueError("The file is damaged or locked by a password; save it again as xlsx or CSV.") from None
    return [(name, content)]


def _tables_in(archive: zipfile.ZipFile) -> list[NamedFile]:
    # macOS adds a hidden twin of every file.
    paths = {member: PurePosixPath(member.filename) for member in archive.infolist()}
    endings = {member: path.suffix.lower() for member, path in paths.items() if not path.name.startswith(".")}
    tables = [member for member, ending in endings.items() if ending in _TABLE_ENDINGS]
    tables = tables or [member for member, ending in endings.items() if ending in _TEXT_ENDINGS]
    if not tables:
        raise ValueError("This is an archive or a document with no table in it; use a CSV or TSV file, or a workbook.")
    limits.check_file_size(sum(member.file_size for member in tables))
    return [(paths[member].name, archive.read(member)) for member in tables]
