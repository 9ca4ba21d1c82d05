"""The help of `solve`, whose flags are too many for one list."""

import click

# A section runs from its first flag to the next section's, and they are shown in this order.
SECTIONS = {
    "--algorithm": "The search",
    "--report": "What is put out",
    "--objective": "What is lowered, and by when",
    "--start-from": "An earlier plan, and downtime",
    "--run-kw": "The machine",
    "--setups": "The plant's files",
    "--start": "How the orders are read",
    "--kind": "Correcting the reading of a table",
    "--prices": "Prices",
    "--carbon": "Carbon intensity",
    "--demand-charge": "Demand charge and power cap",
    "--site-load": "The site's other load",
    "--solar": "Solar power",
    "--focus": "The algorithms' parameters",
}


class SectionedCommand(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        rows: dict[str, list[tuple[str, str]]] = {title: [] for title in SECTIONS.values()}
        title = ""
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (row := parameter.get_help_record(ctx)):
                title = SECTIONS.get(parameter.opts[-1], title)
                rows[title].append(row)
        for title, section in rows.items():
            with formatter.section(title):
                formatter.write_dl(section)
