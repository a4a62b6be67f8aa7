// Everything shown arrives as data, so no one's text is ever read as markup.
#let paper = json(bytes(sys.inputs.paper))
#let accent = rgb("#1864ab")
#let dim = rgb("#5f6b78")
#let rule = 0.4pt + rgb("#ced4da")

#set document(title: paper.title + ", " + lower(paper.kind), date: none)
#set text(font: "DejaVu Sans", size: 8.5pt, fill: rgb("#212529"))
#set par(leading: 0.7em)
#set list(spacing: 0.8em)
#set page(
  paper: "a4",
  margin: (x: 18mm, top: 18mm, bottom: 20mm),
  footer: context text(size: 7pt, fill: dim, grid(
    columns: (1fr, auto),
    gutter: 8pt,
    (paper.organisation, paper.title, paper.date, paper.stamp).filter(part => part != "").join(" · "),
    counter(page).display("1 of 1", both: true),
  )),
)
#show heading: it => block(
  sticky: true,
  above: 20pt,
  below: 10pt,
  width: 100%,
  stroke: (bottom: 0.8pt + accent),
  inset: (bottom: 5pt),
  text(size: 12.5pt, it.body),
)

#let caption(title) = if title != "" { block(sticky: true, below: 7pt, text(weight: "bold", title)) }

#let show-figure((label, value, note)) = stack(
  spacing: 6pt,
  text(size: 6.5pt, fill: dim, label),
  text(size: 12pt, weight: "bold", value),
  text(size: 6.5pt, fill: dim, note),
)

#let show-headline(item) = block(stroke: rule, radius: 3pt, breakable: false, grid(
  columns: item.figures.map(((label, value, note)) => calc.max(label.len(), 2.7 * value.len(), 0.8 * note.len(), 20) * 1fr),
  inset: 7pt,
  stroke: (x, _) => if x > 0 { (left: rule) },
  ..item.figures.map(show-figure),
))

#let show-chart(item) = block(breakable: false, {
  caption(item.title)
  image(bytes(item.svg), format: "svg", width: 100%, alt: item.title)
})

// Only a long table may break across pages.
#let show-table(item) = block(breakable: item.rows.len() > 16, {
  caption(item.title)
  set text(size: 7.3pt)
  table(
    columns: item.widths.map(width => width * 1fr),
    align: (x, _) => if x in item.text_columns { left + horizon } else { right + horizon },
    stroke: (_, y) => (bottom: rule),
    // Text that follows a number needs room, or the two read as one.
    inset: (x, _) => {
      let follows-number = x > 0 and x in item.text_columns and x - 1 not in item.text_columns
      (left: if follows-number { 12pt } else { 4pt }, right: 4pt, y: 3.2pt)
    },
    table.header(..item.header.map(name => text(fill: dim, name))),
    ..item.rows.flatten(),
  )
  if item.note != "" { block(above: 5pt, text(size: 6.8pt, fill: dim, item.note)) }
})

// Lines under a title are a list. Lines without one, or in a box, are paragraphs.
#let show-text(item) = if item.is_boxed {
  block(width: 100%, fill: rgb("#f1f5fa"), stroke: (left: 2pt + accent), inset: 9pt, {
    caption(item.title)
    for line in item.lines { par(line) }
  })
} else if item.title == "" {
  for line in item.lines { par(line) }
} else {
  block(breakable: item.lines.len() > 6, {
    caption(item.title)
    list(..item.lines)
  })
}

#let show-item(item) = {
  let by-kind = (headline: show-headline, chart: show-chart, table: show-table, text: show-text)
  by-kind.at(item.kind)(item)
}

// A headline, or a lone sentence with no title, stays on the page of what follows it.
#let leads-in(item) = item.kind == "headline" or (item.kind == "text" and item.title == "" and item.lines.len() == 1)

// A row holds one item, or two side by side.
#let show-rows(rows) = for row in rows {
  let alone = row.len() == 1
  let body = if alone {
    show-item(row.first())
  } else {
    grid(columns: (1fr, 1fr), gutter: 14pt, ..row.map(show-item))
  }
  block(above: 13pt, width: 100%, breakable: alone, sticky: leads-in(row.first()), body)
}

#let letterhead = grid(
  columns: (1fr, auto),
  align: (left + horizon, right + horizon),
  gutter: 12pt,
  text(fill: dim, size: 9pt, (paper.organisation, paper.kind, paper.date).filter(part => part != "").join(" · ")),
  if paper.has_logo { box(width: 45mm, height: 11mm, align(right, image("logo.png", height: 100%, fit: "contain"))) },
)

#let signature((role, name)) = stack(
  spacing: 4pt,
  block(width: 100%, stroke: (bottom: rule), inset: (bottom: 4pt), if name == "" { hide("X") } else { name }),
  text(size: 6.8pt, fill: dim, role),
)

#let front = {
  letterhead
  block(above: 10pt, below: 14pt, text(size: 22pt, weight: "bold", paper.title))
  block(below: 13pt, text(size: 12.5pt, paper.finding))
  for paragraph in paper.opening { par(text(size: 9pt, paragraph)) }
  show-rows(paper.front)
  if paper.signatures.len() > 0 {
    let columns = (1fr,) * paper.signatures.len()
    block(above: 32pt, grid(columns: columns, align: bottom, gutter: 18pt, ..paper.signatures.map(signature)))
  }
  if paper.source != "" { block(above: 12pt, text(size: 7pt, fill: dim, paper.source)) }
}

// The first page stands alone, so one that runs over is set wider and then scaled down to the page.
#layout(page => {
  let widening = 1.0
  while measure(front, width: widening * page.width).height > widening * page.height { widening += 0.02 }
  let wide = block(width: widening * page.width, breakable: false, front)
  place(top + left, scale(100% / widening, origin: top + left, reflow: true, wide))
})
#pagebreak(weak: true)

#let lettered(appendix) = appendix.enumerate().map(((index, section)) => (
  title: "Appendix " + numbering("A", index + 1) + ". " + section.title,
  rows: section.rows,
))

// The last page must not hold a line or two alone. So the end is kept in one piece, which is the shortest run of
// closing rows that fills a quarter of a page, unless that run would fill most of one.
#let pieces = (paper.sections + lettered(paper.appendix)).map(section => {
  let (first, ..rest) = section.rows
  (heading(section.title) + show-rows((first,)), ..rest.map(row => show-rows((row,))))
}).flatten()

#context {
  let height(run) = measure(run.join(), width: 174mm).height
  let start = pieces.len()
  while start > 0 and (start == pieces.len() or height(pieces.slice(start)) < 65mm) { start -= 1 }
  let closing = pieces.slice(start)
  pieces.slice(0, start).join()
  if closing.len() > 0 { block(above: 16pt, width: 100%, breakable: height(closing) > 190mm, closing.join()) }
}
