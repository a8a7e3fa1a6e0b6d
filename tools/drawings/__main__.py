from drawings import runs
from drawings.catalogue import ROOT, pictures

for path, svg in pictures().items():
    path.write_text(svg, encoding="utf-8", newline="\n")
    print(path.relative_to(ROOT))

for name, png in runs.pictures():
    (ROOT / "docs/images" / name).write_bytes(png)
    print(f"docs/images/{name}")
