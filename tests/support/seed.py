"""Run as a program: sets up the data folder in the environment, and prints a token for each role."""

import json

import django
from django.core.management import call_command


def main():
    django.setup()
    from dispatchfallback.core import administration, first_run, tokens
    from dispatchfallback.core.actions import COMMAND_LINE
    from dispatchfallback.core.models import Agency, User
    from dispatchfallback.core.roles import Role
    from tests.support.desk import PASSWORD, ZONE

    call_command("migrate", verbosity=0)
    agency = Agency(name="Madeup Dispatch", timezone=ZONE)
    users = [first_run.set_up(agency=agency, username="chief", password=PASSWORD)]
    for role in Role.values:
        users.append(User(username=role, roles=[role], password=users[0].password))
        administration.save_account(user=users[-1], actor=COMMAND_LINE)
    print(json.dumps({user.username: tokens.issue(user=user, actor=COMMAND_LINE) for user in users}))


if __name__ == "__main__":
    main()
