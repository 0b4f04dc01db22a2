// The first two come with Typst, so most documents are the same on every computer.
#let serif = "Libertinus Serif"
#let mono = "DejaVu Sans Mono"
#let others = ("Noto Serif", "Noto Naskh Arabic", "Noto Serif Hebrew", "Noto Serif CJK SC")

#let faces = (
  regular: (font: (serif, ..others)),
  bold: (font: (serif, ..others), weight: "bold"),
  mono: (font: (mono, serif, ..others)),
)

#let plain(body) = {
  set text(ligatures: false, overhang: false, cjk-latin-spacing: none, number-width: "tabular")
  set par(leading: 0pt, linebreaks: "simple")
  body
}
