"""Telling a file's format, by its content first: pipes and uploads have no useful name."""

import re

from nashload.files.decoding import decode
from nashload.files.formats.batsim import is_batsim, read_batsim
from nashload.files.formats.delimited import first_lines, read_delimited
from nashload.files.formats.documents import Document
from nashload.files.formats.json_text import parse_json
from nashload.files.formats.junit import read_junit
from nashload.files.formats.pcmax import is_pcmax, read_pcmax
from nashload.files.formats.runtime_log import is_runtime_log, read_runtime_log
from nashload.files.formats.sacct import is_sacct, read_sacct
from nashload.files.formats.swf import is_swf, read_swf
from nashload.files.formats.toml_text import parse_toml
from nashload.files.formats.unsupported import refuse_binary, refuse_text
from nashload.files.input_file import InputFile
from nashload.files.limits import check_lines
from nashload.files.saved.envelope import is_saved, saved_tasks
from nashload.files.saved.own_code import OwnCode
from nashload.files.tables.input_table import InputTable
from nashload.files.unpacking import suffix_of
from nashload.game import Game
from nashload.game.online.workload import Workload

Content = InputTable | Document | Game | Workload

_TOML = re.compile(
    r"\s*(?:(?:weights|delays|speeds|times|tasks|resources)\s*=|\[\[?(?:tasks|resources|weights)\]\]?\s*$)"
)
_JSON = re.compile(r"""\s*(?:\{\s*(?:["}/']|$)|\[\s*(?:[\[\]{"\d-]|$))""")
_SAVED = re.compile(r'\{\s*"format": "nashload",\s*"version"')
_XML = re.compile(r"\s*<(?:[?!]|testsuite|testrun|html)")


def parse(data: bytes, file: InputFile) -> Content:
    if data.startswith(b"PK\x03\x04"):
        from nashload.files.formats.xlsx import read_xlsx

        return read_xlsx(data, file)
    if data.startswith(b"PAR1") and (data.endswith(b"PAR1") or b"\0" in data):
        from nashload.files.formats.parquet import read_parquet

        return read_parquet(data, file)
    refuse_binary(data, file.label)
    return _parse_text(decode(data, file.label, file.encoding, file.note), file)


def _parse_text(text: str, file: InputFile) -> Content:
    suffix, lines = suffix_of(file.label), first_lines(text)
    refuse_text(lines, file.label)
    if suffix == ".toml" or (suffix not in (".json", ".csv", ".tsv") and any(map(_TOML.match, lines))):
        return Document(parse_toml(text, file.label))
    opening = next((line for line in lines if not line.startswith("//")), "")
    if suffix in (".json", ".jsonl", ".ndjson") or _JSON.match(opening):
        if _SAVED.match(text) or is_saved(document := parse_json(text, file.label)):
            return saved_tasks(
                parse_json(text, file.label, numbers_as_text=False), file.label, OwnCode(file.policy)
            )
        return (
            read_batsim(document, file)
            if is_batsim(document) and file.side == "tasks"
            else Document(document)
        )
    if suffix == ".xml" or _XML.match(lines[0]):
        return read_junit(text, file)
    check_lines(text, file.label)
    if suffix == ".swf" or is_swf(lines):
        return read_swf(text, file)
    if is_runtime_log(lines) and file.side == "tasks":
        return read_runtime_log(text, file)
    if is_pcmax(lines):
        return read_pcmax(text, file)
    return read_sacct(text, file) if is_sacct(lines) else read_delimited(text, file)
