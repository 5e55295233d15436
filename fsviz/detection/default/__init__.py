"""The default detector. Its folders follow its steps; start at `scanning.py`.

signals -> predictions -> evidence -> judge -> findings, with `exact` evidence beside them.
"""
