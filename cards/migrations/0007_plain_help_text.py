import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("cards", "0006_timers_and_ten_codes"),
    ]

    operations = [
        migrations.AlterField(
            model_name="assignment",
            name="acknowledged",
            field=models.DateTimeField(help_text="The unit's last status check.", null=True),
        ),
        migrations.AlterField(
            model_name="assignment",
            name="doubts",
            field=models.JSONField(default=dict, help_text="The reason for each time that needs checking."),
        ),
        migrations.AlterField(
            model_name="assignment",
            name="found_as",
            field=models.CharField(
                blank=True,
                help_text="If the unit was not dispatched from here, its status when the card was opened.",
                max_length=20,
            ),
        ),
        migrations.AlterField(
            model_name="card",
            name="acknowledged",
            field=models.DateTimeField(help_text="When the pending timer was last restarted.", null=True),
        ),
        migrations.AlterField(
            model_name="card",
            name="alerts",
            field=models.JSONField(
                help_text="Alerts that must be acknowledged. See cards/actions/alerts.py.", null=True
            ),
        ),
        migrations.AlterField(
            model_name="card",
            name="attached_to",
            field=models.ForeignKey(
                help_text="The main card, if this card is another report of the same call.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="attached",
                to="cards.card",
            ),
        ),
        migrations.AlterField(
            model_name="card",
            name="broadcast",
            field=models.BooleanField(
                default=False, help_text="The call has been broadcast for any unit to take."
            ),
        ),
        migrations.AlterField(
            model_name="card",
            name="diverted",
            field=models.BooleanField(
                default=False, help_text="A 911 call that was taken at another center."
            ),
        ),
        migrations.AlterField(
            model_name="card",
            name="doubts",
            field=models.JSONField(default=dict, help_text="The reason for each time that needs checking."),
        ),
        migrations.AlterField(
            model_name="card",
            name="entered",
            field=models.DateTimeField(
                help_text="When the card was saved. For a paper card, this is long after the call."
            ),
        ),
        migrations.AlterField(
            model_name="card",
            name="handoff",
            field=models.ForeignKey(
                help_text="The latest handoff.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="cards.handoff",
            ),
        ),
        migrations.AlterField(
            model_name="card",
            name="in_cad",
            field=models.BooleanField(
                default=False, help_text="The call was entered into CAD while it was open."
            ),
        ),
        migrations.AlterField(
            model_name="card",
            name="linked",
            field=models.ManyToManyField(
                help_text="Separate calls that are related to this call.", to="cards.card"
            ),
        ),
        migrations.AlterField(
            model_name="card",
            name="off_board",
            field=models.BooleanField(
                default=False, help_text="The call is in CAD, and dispatch has gone back to CAD."
            ),
        ),
        migrations.AlterField(
            model_name="card",
            name="opened_by",
            field=models.UUIDField(help_text="The id of the action that opened the card.", unique=True),
        ),
        migrations.AlterField(
            model_name="card",
            name="place",
            field=models.CharField(
                blank=True,
                help_text="The normalized location, for finding other calls there.",
                max_length=200,
            ),
        ),
        migrations.AlterField(
            model_name="card",
            name="primary",
            field=models.ForeignKey(
                help_text="The primary unit's assignment, if a dispatcher chose one.",
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="cards.assignment",
            ),
        ),
        migrations.AlterField(
            model_name="card",
            name="priority_by_hand",
            field=models.BooleanField(
                default=False, help_text="The priority came from a person, not from the call type."
            ),
        ),
        migrations.AlterField(
            model_name="card",
            name="signalled",
            field=models.BooleanField(default=False, help_text="A channel has been closed for this call."),
        ),
        migrations.AlterField(
            model_name="card",
            name="words",
            field=models.TextField(
                blank=True, help_text="All the text that has ever been on the card, for searching."
            ),
        ),
        migrations.AlterField(
            model_name="lookout",
            name="added_by",
            field=models.UUIDField(help_text="The id of the action that posted the BOLO.", unique=True),
        ),
        migrations.AlterField(
            model_name="misfit",
            name="label",
            field=models.CharField(
                blank=True, help_text="The temporary label of the action's card.", max_length=20
            ),
        ),
        migrations.AlterField(
            model_name="misfit",
            name="receipt",
            field=models.JSONField(
                help_text="The action's receipt, if a restore lost the action.", null=True
            ),
        ),
        migrations.AlterField(
            model_name="note",
            name="added_by",
            field=models.UUIDField(help_text="The id of the action that added the note.", unique=True),
        ),
        migrations.AlterField(
            model_name="numbering",
            name="is_suspended",
            field=models.BooleanField(
                default=False,
                help_text="A restore suspends numbering until a commander confirms the next number.",
            ),
        ),
        migrations.AlterField(
            model_name="numbering",
            name="pattern",
            field=models.CharField(
                blank=True,
                help_text="For example, {yy}-##### gives 26-01234. Each # is one digit "
                "of the count, and {yy} or {yyyy} is the year. Leave this empty to follow "
                "the format of CAD's number.",
                max_length=40,
            ),
        ),
        migrations.AlterField(
            model_name="playback",
            name="seconds",
            field=models.PositiveBigIntegerField(
                default=0, help_text="How far the playback had advanced at `as_of`."
            ),
        ),
        migrations.AlterField(
            model_name="playback",
            name="speed",
            field=models.PositiveSmallIntegerField(
                help_text="A multiple of the calls' original pace. 0 means paused."
            ),
        ),
        migrations.AlterField(
            model_name="rollentry",
            name="result",
            field=models.CharField(
                blank=True,
                choices=[("heard", "Heard"), ("not_heard", "Not heard")],
                help_text="Empty until the unit is called.",
                max_length=10,
            ),
        ),
        migrations.AlterField(
            model_name="rollentry",
            name="sent",
            field=models.CharField(
                blank=True, help_text="Who has been sent to find the unit.", max_length=100
            ),
        ),
        migrations.AlterField(
            model_name="signal",
            name="added_by",
            field=models.UUIDField(help_text="The id of the action that started the signal.", unique=True),
        ),
        migrations.AlterField(
            model_name="signal",
            name="spoken",
            field=models.TextField(
                blank=True, help_text="The script as it was last broadcast, kept until the signal is lifted."
            ),
        ),
        migrations.AlterField(
            model_name="signal",
            name="unread",
            field=models.BooleanField(
                default=True, help_text="Whether the latest script still has to be broadcast."
            ),
        ),
        migrations.AlterField(
            model_name="unit",
            name="duty",
            field=models.CharField(
                blank=True,
                choices=[("on", "On duty"), ("off", "Off duty"), ("out", "Out of service")],
                help_text="If empty, the agency's unit list decides.",
                max_length=3,
            ),
        ),
        migrations.AlterField(
            model_name="unit",
            name="freed",
            field=models.DateTimeField(help_text="When the unit last cleared a call.", null=True),
        ),
        migrations.AlterField(
            model_name="unit",
            name="state",
            field=models.JSONField(
                default=dict,
                help_text="What the unit is doing apart from calls. See cards/actions/activities.py.",
            ),
        ),
    ]
