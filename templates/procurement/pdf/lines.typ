// The table of lines and its totals. Call them within `context`.

#import "parts.typ": accent, fitted, heavy-rule, muted, rule, shade

#let size = 8.5pt
#let gap = 5pt
#let widest-unit = 54pt
#let narrowest-description = 130pt
#let ample-description = 210pt
// A line with more text than this may run on to the next page.
#let longest-unbroken = 350

#let heading-text = text.with(size: 7.5pt, weight: 600, fill: accent)
#let figure-text = text.with(number-width: "tabular")

// Digits are all as wide as each other, so only the longest few values need measuring.
#let widest(values) = {
  let parts = values.map(value => value.split("\n")).flatten()
  let longest = calc.max(0, ..parts.map(str.len))
  let shapes = parts.filter(part => part.len() + 3 > longest)
  let shapes = shapes.map(part => part.replace(regex("\d"), "0")).dedup()
  calc.max(0pt, ..shapes.map(shape => measure(figure-text(size: size, shape)).width))
}

// Each column's width. Where the figures would squeeze the description, they are set smaller.
#let plan-columns(lines, width) = {
  let (heading, rows) = lines
  let used(key) = key in ("quantity", "price", "amount") or rows.any(row => row.at(key) != "")
  let keys = ("quantity", "price", "discount", "tax", "amount").filter(used)
  let least(label) = measure(heading-text(label)).width + 1pt

  let widths = (position: calc.max(6pt, widest(rows.map(row => row.position))) + 1pt)
  let units = rows.map(row => row.words.unit).dedup().filter(unit => unit != "")
  if units != () {
    let needed = calc.max(..units.map(unit => measure(text(size: size, unit)).width + 1pt))
    widths.unit = calc.max(least(heading.words.unit), calc.min(needed, widest-unit))
  }

  let inner = width - 2 * gap * (widths.len() + keys.len() + 1)
  let room = inner - widths.values().sum() - narrowest-description
  let natural = keys.map(key => widest(rows.map(row => row.at(key))))
  let floors = keys.map(key => least(heading.at(key)))
  let scaled(factor) = natural.zip(floors).map(((a, b)) => calc.max(a * factor + 1pt, b))

  let factor = 1
  while factor > 0.4 and scaled(factor).sum() > room { factor -= 0.02 }

  let spare = room + narrowest-description - ample-description - scaled(factor).sum()
  let air = calc.clamp(spare.pt() / keys.len(), 0, 16) * 1pt
  widths += keys.zip(scaled(factor).map(each => each + air)).to-dict()
  widths.description = inner - widths.values().sum()

  let order = ("position", "description", "quantity", "unit", ..keys.slice(1))
  (keys: order.filter(key => key in widths), widths: widths, figure-size: size * factor)
}

#let description(words, width) = {
  let small(value) = fitted(value, width, size: 7.5pt, fill: muted)
  let parts = (
    if words.description != "" { fitted(words.description, width, size: size) },
    if words.details != () { small(words.details.join("\u{a0} ·  ")) },
    if words.note != "" { small(words.note) },
  )
  parts.filter(part => part != none).join(linebreak())
}

#let is-long(words) = {
  let all = words.description + words.note + words.unit + words.details.join(default: "")
  all.len() > longest-unbroken or all.matches("\n").len() > 8
}

#let lines-table(lines, plan) = {
  let (keys, widths, figure-size) = plan
  let labels = lines.heading + lines.heading.words

  let cell(row, key) = if key == "description" {
    text(number-width: auto, description(row.words, widths.description))
  } else if key == "unit" {
    fitted(row.words.unit, widths.unit, size: size)
  } else if key == "position" {
    text(size: size, fill: muted, row.position)
  } else {
    row.at(key)
  }

  let cells(row) = {
    let all = keys.map(key => cell(row, key))
    if is-long(row.words) { all.map(table.cell.with(breakable: true)) } else { all }
  }

  set text(size: figure-size, number-width: "tabular")
  set table.cell(breakable: false)
  table(
    columns: keys.map(key => widths.at(key) + 2 * gap),
    align: keys.map(key => if key in ("position", "description", "unit") { left } else { right }),
    inset: (x: gap, y: 6.5pt),
    stroke: (_, y) => (bottom: if y > 0 { rule }),
    table.header(..keys.map(key => heading-text(labels.at(key))), table.hline(stroke: heavy-rule)),
    ..lines.rows.map(cells).flatten(),
  )
}

#let totals-table(totals, width) = {
  let strong-text = text.with(size: 11pt, weight: 700, fill: accent)
  let figures = calc.max(90pt, measure(strong-text(totals.total.value)).width + 2pt)
  let labels = calc.min(width - figures - 4 * gap, calc.max(
    110pt,
    ..(totals.parts + totals.included).map(it => measure(text(size: size, it.label)).width + 8pt),
  ))
  let row(item) = (
    fitted(item.label, labels, size: size, fill: muted),
    figure-text(size: size, item.value),
  )
  let total = (totals.total.label, totals.total.value).map(value => grid.cell(
    fill: shade,
    inset: (y: 8pt),
    stroke: (top: heavy-rule),
    strong-text(value),
  ))

  // An order with very many tax rates needs more than a page for them.
  let breakable = totals.parts.len() + totals.included.len() > 10
  align(right, block(above: 6pt, breakable: breakable, grid(
    columns: (labels + 2 * gap, figures + 2 * gap),
    align: (left, right),
    inset: (x: gap, y: 5.5pt),
    ..totals.parts.map(row).flatten(),
    ..total,
    ..totals.included.map(row).flatten(),
  )))
}
