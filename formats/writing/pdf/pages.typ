// Draws pages that are already laid out. Text arrives as data and is never read as markup.
#import "type.typ": faces, plain
#let data = json(bytes(sys.inputs.data))
#set document(title: data.title, author: data.author, keywords: data.keywords, date: none)
#show: plain

// Wider than any line, so that none is broken a second time.
#let ample = 2000pt
#let aligns = (left: (left, 0), center: (center, 0.5), right: (right, 1))

#let words(x, y, width, lines, (size, face, side, colour, leading)) = {
  let (alignment, share) = aligns.at(side)
  let above = leading / 2 + 0.27
  place(dx: x * 1pt + (width * 1pt - ample) * share, dy: y * 1pt, block(width: ample, {
    set align(alignment)
    set text(..faces.at(face), size: size * 1pt, fill: rgb(colour))
    set text(top-edge: above * size * 1pt, bottom-edge: (above - leading) * size * 1pt)
    lines
  }))
}

#for (width, height, shapes, texts) in data.pages {
  page(width: width * 1pt, height: height * 1pt, margin: 0pt, {
    if shapes != "" { place(image(bytes(shapes), format: "svg", width: 100%, height: 100%)) }
    for each in texts { words(..each) }
  })
}
