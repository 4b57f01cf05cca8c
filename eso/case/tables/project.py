"""What the title block of a drawing or a report says."""

from eso.case.fields import Table


class Project(Table):
    """Free text for the title blocks of the report and the drawings."""

    name: str = ""
    """The project, such as the building or the bridge."""
    job: str = ""
    """The job number."""
    revision: str = ""
    """The revision of this calculation."""
    designer: str = ""
    """Who designed it."""
    checker: str = ""
    """Who checks it."""
    date: str = ""
    """The date of this revision, as it should be shown."""
