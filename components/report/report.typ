// Everything shown arrives as data, so no one's text is ever read as markup.
#let report = json(bytes(sys.inputs.report))
#let dim = rgb("#5f6b78")
#let rule = 0.4pt + rgb("#ced4da")

#set document(title: report.issuer + ", credit review", date: none)
#set text(font: "DejaVu Sans", size: 8.5pt, fill: rgb("#212529"))
#set par(leading: 0.7em)
#set list(spacing: 0.8em)
#set page(
  paper: "a4",
  margin: (x: 18mm, top: 18mm, bottom: 20mm),
  footer: context text(size: 7pt, fill: dim, grid(
    columns: (1fr, auto),
    gutter: 8pt,
    report.issuer + " · " + report.date + " · " + report.stamp,
    counter(page).display("1 of 1", both: true),
  )),
)
#show heading: it => block(
  sticky: true,
  above: 20pt,
  below: 10pt,
  width: 100%,
  stroke: (bottom: 0.8pt + rgb("#1864ab")),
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
  columns: (1fr,) * item.figures.len(),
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
    inset: (x: 4pt, y: 3.2pt),
    table.header(..item.header.map(name => text(fill: dim, name))),
    ..item.rows.flatten(),
  )
  if item.note != "" { block(above: 5pt, text(size: 6.8pt, fill: dim, item.note)) }
})

// Lines under a title are a list, and lines without one are paragraphs.
#let show-text(item) = if item.title == "" {
  for line in item.lines { par(line) }
} else {
  caption(item.title)
  list(..item.lines)
}

#let show-item(item) = {
  let by-kind = (headline: show-headline, chart: show-chart, table: show-table, text: show-text)
  by-kind.at(item.kind)(item)
}

// A row holds one item, or two side by side. A headline stays on the page of what follows it.
#let show-rows(rows) = for row in rows {
  let alone = row.len() == 1
  let body = if alone {
    show-item(row.first())
  } else {
    grid(columns: (1fr, 1fr), gutter: 14pt, ..row.map(show-item))
  }
  block(above: 13pt, width: 100%, breakable: alone, sticky: row.first().kind == "headline", body)
}

#text(fill: dim, size: 9pt, "Credit review · " + report.date)
#block(above: 10pt, below: 14pt, text(size: 22pt, weight: "bold", report.issuer))
#par(text(size: 12.5pt, report.finding))
#if report.agreement != "" { par(text(size: 9.5pt, report.agreement)) }
#par(text(fill: dim, report.support))
#show-rows(report.front)
#if report.source != "" { par(text(size: 7pt, fill: dim, report.source)) }
#pagebreak(weak: true)

#for section in report.sections {
  heading(section.title)
  show-rows(section.rows)
}
