// Sets a page for Typst, to match style.css. It holds no sentence: report/pdf/typst_blocks.py gives it the page as data.
#let data = json(bytes(sys.inputs.page))
#let (ink, accent, quiet, rule, wash, alert) = ("ink", "accent", "quiet", "rule", "wash", "alert").map(
  name => rgb(data.colors.at(name)))

// A line's box is as CSS has it: the font's ascent and descent, with half of the leading on each side.
#let lines(height) = (top-edge: (0.312 + height / 2) * 1em, bottom-edge: (0.312 - height / 2) * 1em)
#let page-name(number) = if data.appendix == none { str(number) } else { data.appendix + "-" + str(number) }
#let banner(side, dy) = if data.banner != none {
  place(side + center, dy: dy, text(10pt, black, weight: 600, ..lines(1.1), data.banner))
}

#set document(
  title: data.title,
  author: if data.author == none { () } else { data.author },
  date: if data.date != none { datetime(..data.date) },
)
#set text(10pt, ink, font: data.font, lang: "en", region: "US", hyphenate: false, overhang: false, ..lines(1.36))
#set par(leading: 0pt, spacing: 0pt, linebreaks: "simple")
#set block(spacing: 0pt)
#set strong(delta: 200)
#set sub(typographic: false, size: 0.75em, baseline: 0.25em)
#set super(typographic: false, size: 0.75em, baseline: -0.4em)
#set figure(numbering: none, supplement: none, gap: 0pt, outlined: false)
#set page(
  paper: data.paper,
  margin: (top: 0.95in, x: 1in, bottom: 0.85in),
  header-ascent: 0pt,
  footer-descent: 0pt,
  header: context {
    banner(top, 0.28in)
    set text(8.5pt, quiet, ..lines(1.2))
    if here().page() > 1 {
      pad(bottom: 0.17in, grid(columns: (80%, 20%), align: (left + bottom, right + bottom), data.header, data.day))
    }
  },
  footer: context {
    let (number, total) = (here().page(), counter(page).final().first())
    place(top + right, dy: 0.12in, text(8.5pt, quiet,
      if data.appendix == none [Page #number of #total] else { page-name(number) }))
    banner(bottom, -0.28in)
  },
)
#show figure: set block(breakable: true)
#show figure: set align(left)
#show figure.caption: set text(9pt, ..lines(1.25))

// Text

#let raised(kind) = body => kind(text(top-edge: 0pt, bottom-edge: 0pt, body))
#let marks = (
  strong: strong,
  em: emph,
  sub: raised(sub),
  sup: raised(super),
  del: body => strike(text(alert, body)),
  ins: body => underline(text(accent, body)),
  link: body => underline(text(accent, body)),
  code: text.with(size: 0.9em, font: ("DejaVu Sans Mono", data.font)),
  meaning: text.with(fill: quiet),
  label: text.with(weight: 600),
  number: body => body + h(0.35em),
)
// As in a browser, `#name` is the first thing with that label, and a link that leads nowhere is only text.
#let found(target) = if target.starts-with("#") and target != "#" {
  query(label(target.slice(1))).map(it => it.location()).at(0, default: none)
}
#let linked(target, body) = if target == "" { body } else if not target.starts-with("#") { link(target, body) } else {
  context if found(target) == none { body } else { link(found(target), body) }
}
#let written(runs, marks: marks) = for (pieces, names, target) in runs {
  let body = pieces.join(box())
  for name in names.rev() { body = marks.at(name)(body) }
  linked(target, body)
}
#let labeled(node, body) = if node.label == "" { body } else [#body#label(node.label)]

#let styles = (
  lead: (size: 11.2pt, ..lines(1.3)),
  note: (size: 8.8pt, fill: quiet),
  meaning: (fill: quiet),
  statement: (size: 8.8pt),
  subject: (size: 13.5pt, ..lines(1.25)),
  kicker: (fill: quiet),
  issue: (fill: quiet),
  what-if: (weight: 600),
)
#let paragraph(node, gap) = block(
  below: gap,
  sticky: "intro" in node.classes,
  ..if "what-if" in node.classes { (width: 100%, stroke: 1pt + ink, inset: (x: 5pt, y: 3pt)) },
  {
    set text(..node.classes.map(name => styles.at(name, default: (:))).sum(default: (:)))
    par(written(node.runs))
  },
)

// Size, and the space above and below.
#let headings = (h1: (21, 0, 0), h2: (14, 17, 5), summary: (14, 6, 2.5), h3: (11.2, 12, 3), h4: (10, 9, 2))
#let titled(node) = {
  let (size, above, below) = headings.at(node.style).map(points => points * 1pt)
  show heading: set text(size, accent, weight: 600, ..lines(1.2))
  show heading: set block(above: above, below: below)
  labeled(node, heading(level: node.level, written(node.runs)))
}

#let contents(node) = block(below: 5.5pt, for entry in node.entries {
  set text(fill: quiet) if entry.minor
  let (indent, hang) = if entry.minor { (31pt, 36pt) } else { (0pt, 32pt) }
  let place = context if found(entry.target) != none { page-name(found(entry.target).page()) }
  block(width: 100%, inset: (left: indent, bottom: 0.3pt), stroke: (bottom: 0.3pt + rule), par(hanging-indent: hang,
    linked(entry.target, box(width: hang, entry.number) + written(entry.runs) + h(1fr) + place)))
})

#let picture(node) = {
  let drawn = image(bytes(node.content), width: if node.width == none { auto } else { node.width * 1pt },
    ..if node.alt != "" { (alt: node.alt) })
  if node.alt == "" { pdf.artifact(drawn) } else { drawn }
}

// Tables. `set-blocks` is passed in, because a cell can hold anything.

#let held(cell, set-blocks, marks: marks) = if cell.blocks.map(node => node.kind) == ("paragraph",) {
  written(cell.blocks.first().runs, marks: marks)
} else { set-blocks(cell.blocks, gap: 2pt) }
#let position(cell) = ("x", "y", "colspan", "rowspan").zip(cell.at).to-dict()

#let tiles(node, set-blocks) = block(above: 5pt, below: 5pt, breakable: false, labeled(node, grid(
  columns: node.widths.map(_ => 1fr),
  column-gutter: 3pt,
  ..node.cells.map(cell => {
    let (chain, last) = ("chain" in cell.classes, "conclusion" in cell.classes)
    let own = marks + (
      strong: body => strong(if chain { text(11.2pt, ..lines(1.15), body) } else { text(16pt, accent, ..lines(1.15), body) }),
      meaning: text.with(size: 8.2pt, fill: quiet, weight: 400),
    )
    grid.cell(
      ..position(cell),
      inset: (x: 5pt, top: 3pt, bottom: 3.5pt),
      fill: if not chain { wash },
      stroke: if chain { (bottom: 0.5pt + rule) } else if last { (top: 1.5pt + accent) },
      {
        set text(9pt, ..lines(1.25))
        set text(weight: 600) if last
        show strong: set text(weight: 400)
        held(cell, set-blocks, marks: own)
      },
    )
  }),
)))

#let tabulated(node, set-blocks) = {
  let cells = node.cells.map(cell => {
    let (head, has) = (cell.at.at(1) < node.heads, name => name in cell.classes)
    let (rated, signed) = (has("rating") and not (has("low") or has("none")), "signatures" in node.classes)
    let (high, bold) = (rated and has("high"), head or rated or has("chosen"))
    table.cell(
      ..position(cell),
      breakable: node.long.any(y => cell.at.at(1) <= y and y < cell.at.at(1) + cell.at.at(3)),
      align: (if has("n") { right } else { left }) + (if head or signed { bottom } else { top }),
      fill: if high { alert } else if rated and has("medium") { rgb("#f6e3c5") } else if head or has("chosen") { wash },
      ..if head { (stroke: (bottom: 0.8pt + ink)) },
      ..if has("gap") { (inset: (left: 9pt)) },
      {
        set text(weight: 600) if bold
        set strong(delta: 0) if bold
        set text(fill: white) if high
        held(cell, set-blocks)
        if signed and cell.blocks == () { v(0.42in) }
      },
    )
  })
  let count = node.cells.filter(cell => cell.at.at(1) < node.heads).len()
  let body = {
    set text(node.size * 1pt, ..lines(1.25))
    table(
      columns: node.widths.map(width => width * 1fr),
      inset: (x: 4pt, y: 2.45pt),
      stroke: (_, y) => (bottom: 0.5pt + rule),
      ..if count > 0 { (table.header(..cells.slice(0, count)),) },
      ..cells.slice(count),
    )
  }
  show figure.caption: it => block(sticky: true, below: 3pt, it.body)
  let caption = if node.caption != none { figure.caption(position: top, written(node.caption)) }
  block(above: 7pt, below: 8pt, breakable: not node.whole, labeled(node, figure(kind: table, caption: caption, body)))
}

// Blocks. `gap` follows each paragraph.

#let set-blocks(nodes, gap: 5.5pt, outer: false) = for node in nodes {
  let kind = node.kind
  if kind == "paragraph" { paragraph(node, gap) }
  else if kind == "heading" { titled(node) }
  else if kind == "table" { tabulated(node, set-blocks) }
  else if kind == "tiles" { tiles(node, set-blocks) }
  else if kind == "contents" { contents(node) }
  else if kind == "picture" { block(below: gap, picture(node)) }
  else if kind == "break" { if outer { pagebreak(weak: true) } }
  else if kind == "rule" { block(above: 5pt, below: 5pt, line(length: 100%, stroke: 0.5pt + rule)) }
  else if kind == "code" { block(below: gap, par(text(9pt, font: ("DejaVu Sans Mono", data.font), node.text))) }
  else if kind == "quote" {
    block(below: gap, inset: (left: 9.5pt), stroke: (left: 1.5pt + rule), set-blocks(node.blocks))
  } else if kind == "list" {
    let items = node.items.map(set-blocks.with(gap: 1.5pt))
    block(below: gap, if node.start == none { list(indent: 6.5pt, body-indent: 4pt, spacing: 1.5pt, ..items) } else {
      enum(start: node.start, indent: 2.5pt, body-indent: 4pt, spacing: 1.5pt, ..items)
    })
  } else if kind == "figure" {
    show figure.caption: it => block(above: 2.5pt, it.body)
    let caption = if node.caption != none { written(node.caption) }
    block(above: 7pt, below: 9pt, breakable: false,
      labeled(node, figure(kind: image, caption: caption, set-blocks(node.blocks, gap: 0pt))))
  } else if kind == "title" {
    block(below: 7pt, width: 100%, inset: (bottom: 5.2pt), stroke: (bottom: 1.5pt + accent), grid(
      columns: (1fr, ..node.logos.map(_ => auto)),
      column-gutter: 10pt,
      set-blocks(node.blocks, gap: 0pt),
      ..node.logos.map(picture),
    ))
  } else if kind == "designation" {
    place(bottom + right, float: true, clearance: 6pt, block(width: 3.3in, {
      set align(left)
      set text(8.5pt, ..lines(1.25))
      set-blocks(node.blocks, gap: 0pt)
    }))
  } else { panic("no block of the kind " + kind) }
}

// The designation block belongs at the foot of the first page, wherever it stands in the text.
#set-blocks(data.blocks.sorted(key: node => int(node.kind != "designation")), outer: true)
