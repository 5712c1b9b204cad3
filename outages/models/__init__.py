from outages.models.codes import AccessCode
from outages.models.failures import Acknowledgement, Answer, CallBack, Failure, LevelChange, Mark, Post
from outages.models.notices import MemberMark, Notice, RoleExemption
from outages.models.outages import Contact, Outage, StoredProcedure
from outages.models.rosters import StaffMember, Volunteer, VolunteerEntry, VolunteerReply, VolunteerShift

__all__ = [
    "AccessCode",
    "Acknowledgement",
    "Answer",
    "CallBack",
    "Contact",
    "Failure",
    "LevelChange",
    "Mark",
    "MemberMark",
    "Notice",
    "Outage",
    "Post",
    "RoleExemption",
    "StaffMember",
    "StoredProcedure",
    "Volunteer",
    "VolunteerEntry",
    "VolunteerReply",
    "VolunteerShift",
]
