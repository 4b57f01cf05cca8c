"""What a title block says of the job."""

from eso.case.model import Case
from eso.report.formatting import plain


def member_name(case: Case) -> str:
    return plain(case.name).strip() or "Unnamed member"


def project_facts(case: Case) -> dict[str, str]:
    """By their headings. The input file is named without its folder, which is private."""
    project = case.project
    facts = {
        "Project": project.name,
        "Job": project.job,
        "Revision": project.revision,
        "Date": project.date,
        "Designed by": project.designer,
        "Checked by": project.checker,
        "Input file": case.origin.source.replace("\\", "/").rpartition("/")[2],
    }
    return {heading: plain(text).strip() for heading, text in facts.items()}
