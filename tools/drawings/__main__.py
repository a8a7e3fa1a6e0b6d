from drawings.catalogue import ROOT, pictures

for path, svg in pictures().items():
    path.write_text(svg, encoding="utf-8", newline="\n")
    print(path.relative_to(ROOT))
