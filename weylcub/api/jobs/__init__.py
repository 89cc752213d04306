"""The jobs. Each reads its arguments, estimates its cost and returns a record.

A public function and a command both call the same job. `into` names where the record goes, a
format or `python`, because the limits depend on that.
"""
