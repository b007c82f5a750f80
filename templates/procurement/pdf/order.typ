// The purchase order. procurement/printing/layout.py describes `sheet`.
// Its strings are people's text: show them, and never pass one to `eval`.

#import "parts.typ": *
#import "lines.typ": lines-table, plan-columns, totals-table

#let (content: sheet, fonts) = json("data.json")
#let margin = 17mm
#let smallest-figure = 7pt
#let name = (sheet.title + " " + sheet.number, sheet.revision).filter(it => it != "").join(" · ")

// Without a date, the same order always gives the same bytes.
#set document(title: name, author: sheet.issuer.name, date: none)
#set text(font: fonts, size: 9pt, fill: ink, fallback: false)
// Inter would otherwise redraw part numbers such as 8x40 and A->B.
#set text(features: (calt: 0))
#set par(leading: 0.6em)

#let footer = context {
  let label = sheet.page_label
    .replace("{page}", str(here().page()))
    .replace("{pages}", str(counter(page).final().first()))

  set text(size: 7.5pt, fill: muted)
  grid(
    columns: (1fr, 90pt),
    align: (left, right),
    inset: (top: 6pt),
    stroke: (top: rule),
    fitted(name, page.width - 2 * margin - 90pt, size: 7.5pt), label,
  )
}

#set page(
  paper: sheet.paper,
  margin: (x: margin, top: margin, bottom: 21mm),
  footer: footer,
  foreground: if sheet.mark != none { watermark(sheet.mark) },
)

#let letterhead(width) = {
  let (first, second) = (width * 0.62 - 20pt, width * 0.38)
  let issuer = {
    if sheet.has_logo {
      block(below: 11pt, context {
        let logo = measure(image("logo.png"))
        image("logo.png", height: calc.min(38pt, 170pt * (logo.height / logo.width)))
      })
    }
    let size = if sheet.has_logo { 10pt } else { 15pt }
    block(below: 7pt, fitted(sheet.issuer.name, first, size: size, weight: 700))
    sheet.issuer.lines.map(line => fitted(line, first, size: 8pt, fill: muted)).join(linebreak())
  }
  let title = {
    block(below: 11pt, text(size: 21pt, weight: 700, fill: accent, sheet.title))
    block(below: 8pt, fitted(sheet.number, second, size: 13pt, weight: 500))
    if sheet.revision != "" { text(size: 10pt, weight: 600, fill: accent, sheet.revision) }
  }

  grid(columns: (first, second), column-gutter: 20pt, align: (left, right), issuer, title)
}

#let in-columns(items, count, width, gutter, draw) = {
  let each = (width - gutter * (count - 1)) / count
  grid(
    columns: (each,) * count,
    column-gutter: gutter,
    row-gutter: 11pt,
    ..items.map(item => draw(item, each)),
  )
}

#let fact(item, width) = caption(item.label) + fitted(item.value, width, size: 8.5pt, weight: 500)

#context {
  // Figures too long to read on an upright page turn it on its side.
  let upright = plan-columns(sheet.table, page.width - 2 * margin)
  let flipped = upright.figure-size < smallest-figure
  let width = (if flipped { page.height } else { page.width }) - 2 * margin
  let plan = if flipped { plan-columns(sheet.table, width) } else { upright }
  set page(flipped: flipped)

  letterhead(width)
  block(above: 14pt, below: 14pt, {
    if sheet.mark == none { line(length: 100%, stroke: rule) } else { banner(sheet.mark) }
  })

  in-columns(sheet.panels, 3, width, 18pt, panel)
  block(above: 16pt, inset: 11pt, radius: 3pt, fill: shade, {
    in-columns(sheet.facts, 4, width - 22pt, 12pt, fact)
  })
  for item in sheet.before_lines { passage(item, width) }

  block(above: 14pt, lines-table(sheet.table, plan))
  totals-table(sheet.totals, width)

  for item in sheet.after_lines { passage(item, width) }
  for item in sheet.small_print { passage(item, width, size: 7.5pt, fill: muted) }
}
