"""The pieces that the pages share."""

GENERATED = "<!-- Generated from the code by `make reference`. Do not edit. -->"


def page(title, *paragraphs):
    return "\n\n".join(filter(None, [GENERATED, f"# {title}", *paragraphs])) + "\n"


def table(headers, rows):
    def line(cells):
        return "| " + " | ".join(" ".join(cell.split()).replace("|", r"\|") for cell in cells) + " |"

    return "\n".join([line(headers), "|" + "---|" * len(headers), *map(line, rows)])
