"""A file's bytes, out of gzip, xz, bzip2 or zip if need be, within the limits."""

import bz2
import gzip
import io
import lzma
import stat
import zlib
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile, ZipFile

from bathtub.base.errors import FileRefused
from bathtub.intake.files import limits
from bathtub.intake.files.sheet_extents import check_sheet_extents

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_STREAMS: dict[bytes, Callable[[io.BytesIO], io.BufferedIOBase]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ": lzma.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
}
_UNSUPPORTED = {
    b"7z\xbc\xaf": "7z",
    b"Rar!\x1a": "RAR",
    b"(\xb5/\xfd": "zstd",
}
_DEEPEST = 3


def is_workbook(data: bytes) -> bool:
    """Of what `read_members` returned."""
    return data.startswith((_ZIP, _OLE))


def read_members(path: Path) -> dict[str, bytes]:
    """The files in a zip archive of several, by name. Anything else is one file, named ""."""
    data = _read_file(path)
    try:
        return _Unpacker(len(data)).unpack("", data, _DEEPEST)
    except (
        OSError,
        EOFError,
        ValueError,
        RuntimeError,
        zlib.error,
        lzma.LZMAError,
        BadZipFile,
        ExpatError,
    ) as error:
        raise FileRefused(
            f"The file cannot be unpacked: it is damaged, cut short or locked ({error})."
        ) from None


def _read_file(path: Path) -> bytes:
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise FileRefused("This is a folder, not a file.")
        if status.st_size <= limits.FILE_BYTES:
            with path.open("rb") as file:
                data = file.read() if stat.S_ISREG(status.st_mode) else file.read(limits.FILE_BYTES + 1)
            if len(data) <= limits.FILE_BYTES:
                return data
    except OSError as fault:
        raise FileRefused(f"The file cannot be opened: {fault.strerror}.") from None
    raise FileRefused(
        f"The file is larger than the limit of {limits.FILE_BYTES // limits.MEGABYTE} MB.",
        "Export it in parts.",
    )


class _Unpacker:
    """All that comes out of one file counts against one limit."""

    def __init__(self, packed: int) -> None:
        self._packed, self._given = packed, 0

    def unpack(self, name: str, data: bytes, depth: int) -> dict[str, bytes]:
        for mark, packing in _UNSUPPORTED.items():
            if data.startswith(mark):
                raise FileRefused(f"The file is packed with {packing}.", "Unpack it, or use gzip, xz or zip.")
        if not data.startswith((_ZIP, *_STREAMS)):
            self._given += len(data)
            return {name: data}
        if not depth:
            raise FileRefused("The file is packed several times over.", "Unpack it first.")
        if data.startswith(_ZIP):
            return self._unzip(name, data, depth)
        return self.unpack(name, self._streamed(data), depth - 1)

    def _streamed(self, data: bytes) -> bytes:
        opener = next(opener for mark, opener in _STREAMS.items() if data.startswith(mark))
        unpacked = io.BytesIO()
        with opener(source := io.BytesIO(data)) as file:
            while chunk := file.read(4 * limits.MEGABYTE):
                unpacked.write(chunk)
                limits.check_unpacked(unpacked.tell(), source.tell())
                limits.check_unpacked(self._given + unpacked.tell(), self._packed)
        return unpacked.getvalue()

    def _unzip(self, name: str, data: bytes, depth: int) -> dict[str, bytes]:
        with ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            limits.check_unpacked(self._given + size, self._packed)
            if {"[Content_Types].xml", "content.xml"} & set(archive.namelist()):
                check_sheet_extents(archive)
                self._given += size
                return {name: data}
            members = [member for member in archive.infolist() if _is_content(member.filename)]
            if not 1 <= len(members) <= limits.MEMBERS:
                raise FileRefused(
                    f"The zip archive holds {len(members):,} files, not from 1 to {limits.MEMBERS:,}."
                )
            found: dict[str, bytes] = {}
            for member in sorted(members, key=lambda member: member.filename):
                own = name if len(members) == 1 else PurePosixPath(member.filename).name
                for inner, content in self.unpack(own, archive.read(member), depth - 1).items():
                    found[f"{inner} ({len(found) + 1})" if inner in found else inner] = content
            return found


def _is_content(name: str) -> bool:
    return (
        not name.endswith("/")
        and not name.startswith("__MACOSX")
        and not PurePosixPath(name).name.startswith((".", "~$"))
    )
