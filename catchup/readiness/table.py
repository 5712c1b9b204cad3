"""Every item of the guided setup and the readiness list. To add an item, add one entry here."""

from functools import partial

from catchup.readiness import backups, connections, partner, steps, upkeep
from catchup.readiness.entries import Entry
from dispatchfallback.core.roles import Permission


def _list(name: str, label: str, why: str) -> Entry:
    return Entry(
        label=label,
        why=why,
        find=partial(upkeep.agency_list, name),
        permission=Permission.MANAGE_LISTS,
        button="Open the list",
        pages=(f"list:{name}", f"load:{name}"),
        check=name,
    )


def _roster(name: str, label: str, why: str) -> Entry:
    return Entry(
        label=label,
        why=why,
        find=partial(connections.roster, name),
        permission=Permission.MANAGE_LISTS,
        button="Open the roster",
        pages=(f"list:{name}", f"load:{name}"),
    )


def _manual_check(
    name: str, why: str, permission: Permission = Permission.READ_LISTS, *, button: str = "", page: str = ""
) -> Entry:
    return Entry(
        label=upkeep.CHECKS[name][0],
        why=why,
        find=partial(upkeep.manual_check, name),
        permission=permission,
        button=button,
        pages=(page,) if page else (),
        check=name,
        controls="catchup/readiness/manual_check.html",
    )


DRILL = Entry(
    label="Practice drill",
    why="A five-minute drill shows that the console works before a caller depends on it.",
    how="Start the drill, try the things listed here, and end it.",
    find=steps.drill,
    permission=Permission.COMMAND,
    also_open_to=Permission.ADMINISTER,
    button="Run a drill",
    pages=("setup-drill", "new-drill"),
)
# The steps of the guided setup, in order. All of them are needed for Ready.
STEPS = (
    Entry(
        label="Procedures",
        why="A watch commander can declare only the failures that your procedures cover.",
        how="Check the ones that your agency uses, and save.",
        find=steps.procedures,
        permission=Permission.ADMINISTER,
        button="Choose procedures",
        pages=("setup-procedures", "procedures", "procedure", "procedure-item"),
    ),
    Entry(
        label="People",
        why="Your network's sign-in may be down in an outage, so everyone needs an account here.",
        how="Add your dispatchers and watch commanders, one at a time or from a file.",
        find=steps.people,
        permission=Permission.ADMINISTER,
        button="Add people",
        pages=("people", "person", "load:users"),
        check=steps.ONE_PERSON,
    ),
    Entry(
        label="Units",
        why="The board starts with these units, so nobody has to recall call signs during an outage.",
        how="Add each unit, or load a file from your CAD. Only the call sign is required.",
        find=partial(upkeep.agency_list, "units"),
        permission=Permission.MANAGE_LISTS,
        button="Add units",
        pages=("list:units", "load:units"),
        check="units",
    ),
    Entry(
        label="A contact for each role",
        why="A checklist can show whom to call, and at what number, only if the role has a contact.",
        how="Click Choose to give each role a contact, or to mark it as needing none.",
        find=steps.roles,
        permission=Permission.MANAGE_LISTS,
        button="Choose contacts",
        pages=("roles", "list:contacts", "load:contacts"),
    ),
    Entry(
        label="Local details",
        why="Your rooms, keys and channels fill in the blanks in checklists and broadcasts.",
        how="Fill in each one, or check Does not apply, and save.",
        find=steps.local_details,
        permission=Permission.ADMINISTER,
        button="Fill in details",
        pages=("setup-details",),
    ),
    Entry(
        label="Report numbers",
        why="While CAD is down, the console issues report numbers, and they must not repeat CAD's.",
        how="Check the pattern and the reserved block, and save. If you are not sure, save them as they are.",
        find=steps.report_numbers,
        permission=Permission.MANAGE_LISTS,
        button="Set the format",
        pages=("numbering",),
        check=steps.NO_REPORT_NUMBERS,
    ),
    Entry(
        label="CAD profile",
        why="When CAD returns, each card is pasted into it in this format.",
        how="Make the preview match what your CAD accepts, and click Use this profile.",
        find=steps.cad_profile,
        permission=Permission.ADMINISTER,
        button="Check the profile",
        pages=("cad-profile",),
    ),
    Entry(
        label="Backups",
        why="If this computer fails, a backup on another drive is what is left of the record.",
        how="Enter a folder on another drive, and make the first backup.",
        find=backups.backups,
        permission=Permission.ADMINISTER,
        button="Set up backups",
        pages=("setup-backups",),
    ),
    DRILL,
)
# These are needed for Ready too, but are not steps of the setup.
ALSO_NEEDED = (
    Entry(
        label="Next report number",
        why="No report number can be issued until someone confirms the next one.",
        find=steps.suspended_numbers,
        permission=Permission.COMMAND,
        button="Open the Commander page",
        pages=("command",),
    ),
)
ADVISED = (
    Entry(
        label="Other workstations",
        why="The server answers only its own computer until it is started with --host 0.0.0.0.",
        find=upkeep.other_workstations,
        permission=Permission.ADMINISTER,
        button="Read how",
        pages=("manual:installing.md",),
    ),
    _list("call-types", "Call types", "They are suggested as you type, and fill in the priority."),
    _list("dispositions", "Dispositions", "They are suggested when a card is closed."),
    _list("streets", "Streets", "They are suggested as you type, spelled as CAD spells them."),
    _list("hazards", "Hazards", "A hazard is shown before a unit is sent to its address."),
    _list("contacts", "Contacts", "Phone numbers change, so check them every 6 months."),
    _manual_check("mobiles", "They replace the center's phones. Check them every month."),
    _manual_check("portables", "They replace the radio console. Check them every month."),
    _manual_check("kit", "It holds what you need with no screen. Check it every 3 months."),
    _manual_check(
        "binders",
        "It has your procedures and contacts on paper. Check it every 3 months.",
        button="Print the binder",
        page="download:binder:pdf",
    ),
    _manual_check(
        "review",
        "Rooms, equipment and agreements change.",
        Permission.MANAGE_LISTS,
        button="Read the procedures",
        page="procedures",
    ),
    Entry(
        label="Blank cards",
        why=f"Keep {upkeep.MIN_BLANKS} printed, for when no screen works.",
        find=upkeep.blank_cards,
        permission=Permission.CATCH_UP,
        button="Print blank cards",
        pages=("blanks",),
    ),
    Entry(
        label="Sealed one-time codes",
        why="They let someone in on a day when nobody remembers a password.",
        find=upkeep.sealed_codes,
        permission=Permission.ADMIT,
        button="Print codes",
        pages=("admit",),
    ),
    Entry(
        label="The partner center's packet",
        why="The center that takes over your calls needs your lists and procedures.",
        find=upkeep.partner_packet,
        permission=Permission.MANAGE_LISTS,
        check=partner.MILESTONE,
        controls="catchup/readiness/partner.html",
    ),
    Entry(
        label="A separate drive for backups",
        why="If one drive holds both the database and its backups, it can lose both.",
        find=backups.separate_drive,
        permission=Permission.ADMINISTER,
        button="Choose a folder",
        pages=("setup-backups",),
    ),
)
OPTIONAL = (
    Entry(
        label="Messages",
        why="With a mail server or another service, a notification can be sent with one press.",
        find=connections.messages,
        permission=Permission.ADMINISTER,
        button="Set up or test",
        pages=("messages", "service", "new-service"),
    ),
    Entry(
        label="Paging",
        why="Dispatching a unit can page it or its station, as CAD does.",
        find=connections.paging,
        permission=Permission.ADMINISTER,
        button="Set up or test",
        pages=("paging", "list:station-pagers", "load:station-pagers"),
    ),
    _roster("staff", "Staff roster", "A staff callback goes down this list."),
    _roster(
        "volunteers", "Volunteer roster", "These amateur radio volunteers help in a major radio failure."
    ),
)
ENTRIES = (*STEPS, *ALSO_NEEDED, *ADVISED, *OPTIONAL)
