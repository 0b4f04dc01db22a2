// For each character: its width in each face, and whether any font has it.
#import "type.typ": faces, plain
#show: plain
#set text(size: 1pt, kerning: false)

// Between bars, because a space at the end of a line has no width.
#let width(face, character) = (
  measure(text(..face, "|" + character + "|")).width - measure(text(..face, "||")).width
).pt()

// A character that no font has is drawn as the same empty box as this noncharacter.
#let unknown = "\u{10FFFF}"
#let ink(character) = measure(
  text(..faces.regular, top-edge: "bounds", bottom-edge: "bounds", character),
)

#context [
  #metadata(
    sys.inputs.characters.codepoints().map(character => (
      ..faces.values().map(face => width(face, character)),
      ink(character) != ink(unknown),
    )),
  ) <measured>
]
