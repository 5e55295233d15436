"""The default detector. Its folders follow its steps; start at `scanning.py`.

signals -> checks -> predictions -> network -> findings, with `exact` evidence beside them.
"""
