"""An EDIFACT file as its messages, checked against the counts that it carries."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pydifact.control.characters import Characters
from pydifact.exceptions import EDISyntaxError
from pydifact.parser import Parser
from pydifact.tokenizer import Tokenizer

from stackroom.formats.reading.input_file import Unreadable

# The optional first segment, which names the six punctuation marks.
_USUAL_ADVICE = "UNA:+.? '"


class EdifactSegment(NamedTuple):
    tag: str
    elements: Sequence[Sequence[str]]

    def part(self, element: int, component: int = 0) -> str:
        """Both count from 0. A part that was left out is empty."""
        parts = self.elements[element] if element < len(self.elements) else ()
        return parts[component].strip() if component < len(parts) else ""


class Interchange(NamedTuple):
    sender: str
    messages: list[list[EdifactSegment]]  # Each from its UNH to its UNT.


def damaged(why: str) -> Unreadable:
    return Unreadable(f"{why}; ask the vendor to send the file again")


def read_interchange(text: str) -> Interchange:
    segments = list(_segments(text))
    if not segments or segments[0].tag != "UNB":
        raise damaged("this EDIFACT file has no heading (UNB)")
    header, trailer = segments[0], segments[-1]
    if trailer.tag != "UNZ":
        raise damaged("this EDIFACT file stops before its end (UNZ)")
    messages = list(_messages(segments[1:-1]))
    # Where messages come in groups, the trailer counts the groups.
    groups = sum(segment.tag == "UNG" for segment in segments)
    _check_count(trailer, groups or len(messages), "the file", "groups" if groups else "messages")
    if trailer.part(1) != header.part(4):
        raise damaged(f"the file begins as number {header.part(4)} and ends as {trailer.part(1)}")
    return Interchange(header.part(1), messages)


def _segments(text: str) -> Iterator[EdifactSegment]:
    # Line breaks mean nothing, and some systems put one after every 80 characters.
    text, advice = text.replace("\n", "").strip(), _USUAL_ADVICE
    if text.startswith("UNA"):
        advice, text = text[: len(advice)].ljust(len(advice)), text[len(advice) :]
    try:
        characters = Characters.from_str(advice)
        tokens = Tokenizer().get_tokens(text, characters)
        for raw in Parser().convert_tokens_to_raw_segments(tokens):
            tag, *elements = ([x] if isinstance(x, str) else list(x or ()) for x in raw)
            yield EdifactSegment("".join(tag[:1]).strip(), elements)
    except (EDISyntaxError, RuntimeError):
        raise damaged("this EDIFACT file is cut short or garbled") from None


def _messages(segments: Sequence[EdifactSegment]) -> Iterator[list[EdifactSegment]]:
    message: list[EdifactSegment] = []
    for segment in (each for each in segments if each.tag not in ("UNG", "UNE")):
        if segment.tag == "UNH" and message:
            break
        if segment.tag != "UNH" and not message:
            raise damaged(f"a {segment.tag} segment stands outside any message")
        message.append(segment)
        if segment.tag == "UNT":
            number = message[0].part(0)
            _check_count(segment, len(message), f"message {number}", "segments")
            if segment.part(1) != number:
                raise damaged(f"message {number} ends as message {segment.part(1)}")
            yield message
            message = []
    if message:
        raise damaged(f"message {message[0].part(0)} has no end (UNT)")


def _check_count(trailer: EdifactSegment, found: int, whole: str, things: str) -> None:
    if trailer.part(0).lstrip("0") != str(found).lstrip("0"):
        raise damaged(
            f"{whole} should have {trailer.part(0)} {things} ({trailer.tag}), but has {found}"
        )
