import click

classes_option = click.option(
    "--classes",
    type=click.Choice(["class", "kind"], case_sensitive=False),
    default="class",
    help="Tell apart classes, or the kinds that names, tags or you state [class].",
)
