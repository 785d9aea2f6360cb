from __future__ import annotations

import json

from euroalm.cli.invocation import JsonOption


def command(as_json: JsonOption = False) -> None:
    """List the bundled examples."""
    from euroalm.api.examples import examples
    from reports.terminal import console, print_table

    if as_json:
        print(json.dumps(examples(), indent=2))
    else:
        rows = [list(example.values()) for example in examples()]
        print_table(console(), "", ["Example", "Description"], rows, text_columns=2)
