// Colors, and the pieces that the order is built from. Call them within `context`.

#let ink = rgb("17211f")
#let muted = rgb("596663")
#let accent = rgb("0f4f45")
#let rule = 0.5pt + rgb("d5dbd8")
#let heavy-rule = 0.9pt + accent
#let shade = rgb("f3f6f5")
#let alarm = rgb("a8261c")

#let long-word = regex("\S{5,}")

// Text that stays within `width`: a word that is wider may break anywhere.
#let fitted(value, width, size: 9pt, ..style) = {
  let styled = text.with(size: size, ..style)
  // Measuring is slow, so first count: no glyph is much wider than an em for each of its bytes.
  let could-overflow(string) = string.len() * size * 1.1 > width
  let loosened(match) = {
    let word = match.text
    let overflows = could-overflow(word) and measure(styled(word)).width > width
    if overflows { word.clusters().join("\u{200b}") } else { word }
  }

  styled(if could-overflow(value) { value.replace(long-word, loosened) } else { value })
}

#let caption(value) = block(
  below: 6pt,
  sticky: true,
  text(size: 7.5pt, weight: 600, fill: muted, value),
)

#let panel(item, width) = {
  caption(item.label)
  fitted(item.name, width, size: 9.5pt, weight: 600)
  for line in item.lines { linebreak() + fitted(line, width, size: 8.5pt) }
}

#let passage(item, width, ..style) = block(above: 14pt, {
  caption(item.label)
  fitted(item.value, width, size: 8.5pt, ..style)
})

#let banner(mark) = block(
  width: 100%,
  inset: (x: 10pt, y: 8pt),
  radius: 3pt,
  stroke: 0.75pt + alarm,
  text(fill: alarm, text(weight: 700, upper(mark.word)) + h(8pt) + mark.explanation),
)

#let watermark(mark) = rotate(
  -35deg,
  text(size: 64pt, weight: 700, fill: alarm.transparentize(91%), upper(mark.word)),
)
