"""The parts of a zipped workbook."""

from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

_ENTITIES = [b"<!ENTITY", "<!ENTITY".encode("utf-16-le")[:-1]]


def read_part(archive: ZipFile, name: str) -> bytes:
    """A part, of no more than the size that the archive states. A missing one is empty."""
    if name not in archive.NameToInfo:
        return b""
    about = archive.getinfo(name)
    # No spreadsheet uses other methods or XML entities, and what they unpack to cannot be held to a size.
    if about.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise BadZipFile(f"{name} is packed by another method than deflate")
    with archive.open(about) as file:
        part = file.read(about.file_size)
    if name.endswith(".xml") and any(mark in part for mark in _ENTITIES):
        raise BadZipFile(f"{name} declares XML entities")
    return part
