import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("outages", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Alias",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "key",
                    models.TextField(
                        help_text="What tells it from the other rows, in one letter case.", unique=True
                    ),
                ),
                ("word", models.CharField(max_length=20)),
                ("verb", models.CharField(max_length=20)),
            ],
            options={
                "ordering": ["key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Assignment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("dispatched", models.DateTimeField(null=True)),
                ("en_route", models.DateTimeField(null=True)),
                ("arrived", models.DateTimeField(null=True)),
                ("transporting", models.DateTimeField(null=True)),
                ("at_hospital", models.DateTimeField(null=True)),
                ("cleared", models.DateTimeField(null=True)),
                (
                    "doubts",
                    models.JSONField(default=dict, help_text="For each time that needs a second look, why."),
                ),
                (
                    "found_as",
                    models.CharField(
                        blank=True,
                        help_text="For a unit that we did not send: its status when the card was opened.",
                        max_length=20,
                    ),
                ),
                ("acknowledged", models.DateTimeField(help_text="Its last welfare check.", null=True)),
            ],
        ),
        migrations.CreateModel(
            name="CallType",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "key",
                    models.TextField(
                        help_text="What tells it from the other rows, in one letter case.", unique=True
                    ),
                ),
                ("code", models.CharField(max_length=100)),
                ("description", models.CharField(blank=True, max_length=300)),
                ("priority", models.CharField(blank=True, max_length=20)),
                ("discipline", models.CharField(blank=True, max_length=60)),
            ],
            options={
                "ordering": ["key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Disposition",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "key",
                    models.TextField(
                        help_text="What tells it from the other rows, in one letter case.", unique=True
                    ),
                ),
                ("code", models.CharField(max_length=100)),
                ("description", models.CharField(blank=True, max_length=300)),
            ],
            options={
                "ordering": ["key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Hazard",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "key",
                    models.TextField(
                        help_text="What tells it from the other rows, in one letter case.", unique=True
                    ),
                ),
                ("address", models.CharField(max_length=150)),
                ("text", models.CharField(max_length=500)),
            ],
            options={
                "ordering": ["key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="NextReportNumber",
            fields=[
                (
                    "outage",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        serialize=False,
                        to="outages.outage",
                    ),
                ),
                ("number", models.CharField(max_length=60)),
                ("given", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="Numbering",
            fields=[
                (
                    "id",
                    models.PositiveSmallIntegerField(
                        default=1, editable=False, primary_key=True, serialize=False
                    ),
                ),
                (
                    "pattern",
                    models.CharField(
                        blank=True,
                        help_text="Such as {yy}-##### for 26-01234: # is a digit of the count, and "
                        "{yy} or {yyyy} the year. Empty: the shape of CAD's number.",
                        max_length=40,
                    ),
                ),
                (
                    "reserved_first",
                    models.CharField(
                        default="TEMP-0001",
                        help_text="Used when nobody knows CAD's next number. Choose a block that CAD "
                        "will never reach.",
                        max_length=40,
                        verbose_name="first reserved number",
                    ),
                ),
                (
                    "reserved_last",
                    models.CharField(default="TEMP-9999", max_length=40, verbose_name="last reserved number"),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Playback",
            fields=[
                (
                    "drill",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="playback",
                        serialize=False,
                        to="outages.outage",
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                (
                    "speed",
                    models.PositiveSmallIntegerField(
                        help_text="Times as fast as the calls came. 0 is paused."
                    ),
                ),
                (
                    "seconds",
                    models.PositiveBigIntegerField(
                        default=0, help_text="How far into the calls it was at `as_of`."
                    ),
                ),
                ("as_of", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="Priority",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "key",
                    models.TextField(
                        help_text="What tells it from the other rows, in one letter case.", unique=True
                    ),
                ),
                ("code", models.CharField(max_length=20)),
                ("rank", models.PositiveSmallIntegerField(null=True)),
                ("urgent", models.BooleanField(default=False)),
                ("waiting_minutes", models.PositiveSmallIntegerField(null=True)),
                ("welfare_minutes", models.PositiveSmallIntegerField(null=True)),
            ],
            options={
                "ordering": ["key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="RosterUnit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "key",
                    models.TextField(
                        help_text="What tells it from the other rows, in one letter case.", unique=True
                    ),
                ),
                ("call_sign", models.CharField(max_length=30)),
                ("kind", models.CharField(blank=True, max_length=60)),
                ("district", models.CharField(blank=True, max_length=60)),
                ("discipline", models.CharField(blank=True, max_length=60)),
                ("channel", models.CharField(blank=True, max_length=60)),
                ("crew", models.CharField(blank=True, max_length=200)),
                ("on_duty", models.BooleanField(default=True)),
            ],
            options={
                "ordering": ["key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Series",
            fields=[
                ("name", models.CharField(max_length=12, primary_key=True, serialize=False)),
                ("last", models.PositiveIntegerField()),
            ],
        ),
        migrations.CreateModel(
            name="Street",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "key",
                    models.TextField(
                        help_text="What tells it from the other rows, in one letter case.", unique=True
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                ("district", models.CharField(blank=True, max_length=200)),
            ],
            options={
                "ordering": ["key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Card",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(max_length=20, unique=True)),
                (
                    "opened_by",
                    models.UUIDField(help_text="The id of the action that opened it.", unique=True),
                ),
                ("external_id", models.CharField(blank=True, max_length=100)),
                ("location", models.CharField(blank=True, max_length=300)),
                ("call_type", models.CharField(blank=True, max_length=100)),
                ("priority", models.CharField(blank=True, max_length=20)),
                ("caller_name", models.CharField(blank=True, max_length=200)),
                ("caller_phone", models.CharField(blank=True, max_length=60)),
                ("narrative", models.TextField(blank=True)),
                ("district", models.CharField(blank=True, max_length=60)),
                ("cad_number", models.CharField(blank=True, max_length=60)),
                (
                    "origin",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("", "From a caller"),
                            ("officer", "Officer-initiated"),
                            ("cad", "Already open in CAD"),
                        ],
                        max_length=10,
                    ),
                ),
                ("disposition", models.CharField(blank=True, max_length=100)),
                ("report_number", models.CharField(blank=True, max_length=60)),
                ("received", models.DateTimeField()),
                (
                    "entered",
                    models.DateTimeField(
                        help_text="When it was stored, which for a paper card is much later."
                    ),
                ),
                ("closed", models.DateTimeField(null=True)),
                (
                    "doubts",
                    models.JSONField(default=dict, help_text="For each time that needs a second look, why."),
                ),
                (
                    "acknowledged",
                    models.DateTimeField(help_text="When its waiting timer was last restarted.", null=True),
                ),
                (
                    "diverted",
                    models.BooleanField(
                        default=False, help_text="A 911 call that was taken at another centre."
                    ),
                ),
                (
                    "signalled",
                    models.BooleanField(default=False, help_text="A channel has been closed for it."),
                ),
                (
                    "broadcast",
                    models.BooleanField(default=False, help_text="Any unit has been asked to take it."),
                ),
                ("closed_by_attaching", models.BooleanField(default=False)),
                (
                    "place",
                    models.CharField(
                        blank=True, help_text="The location's key, to find others there.", max_length=200
                    ),
                ),
                (
                    "words",
                    models.TextField(
                        blank=True, help_text="All that has ever been written on it, for searching."
                    ),
                ),
                (
                    "attached_to",
                    models.ForeignKey(
                        help_text="The same call's main card.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="attached",
                        to="cards.card",
                    ),
                ),
                (
                    "linked",
                    models.ManyToManyField(
                        help_text="Separate calls that have to do with this one.", to="cards.card"
                    ),
                ),
                (
                    "outage",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="cards", to="outages.outage"
                    ),
                ),
                (
                    "primary",
                    models.ForeignKey(
                        help_text="If one was named.",
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="cards.assignment",
                    ),
                ),
            ],
            options={
                "ordering": ["received", "id"],
            },
        ),
        migrations.AddField(
            model_name="assignment",
            name="card",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="assignments", to="cards.card"
            ),
        ),
        migrations.CreateModel(
            name="Handoff",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("to", models.CharField(max_length=80)),
                ("relayed", models.DateTimeField()),
                ("received", models.DateTimeField(null=True)),
                (
                    "card",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="handoffs", to="cards.card"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddField(
            model_name="card",
            name="handoff",
            field=models.ForeignKey(
                help_text="Its latest.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="cards.handoff",
            ),
        ),
        migrations.CreateModel(
            name="Lookout",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("added_by", models.UUIDField(help_text="The id of the action that posted it.", unique=True)),
                ("text", models.CharField(max_length=500)),
                ("at", models.DateTimeField()),
                ("username", models.CharField(max_length=60)),
                ("cancelled", models.BooleanField(default=False)),
                (
                    "outage",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lookouts",
                        to="outages.outage",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Note",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("added_by", models.UUIDField(help_text="The id of the action that added it.", unique=True)),
                ("text", models.TextField()),
                ("at", models.DateTimeField()),
                ("username", models.CharField(max_length=60)),
                ("struck", models.BooleanField(default=False)),
                (
                    "card",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="notes", to="cards.card"
                    ),
                ),
            ],
            options={
                "ordering": ["at", "id"],
            },
        ),
        migrations.CreateModel(
            name="DrillCall",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("action_id", models.UUIDField(unique=True)),
                ("seconds", models.PositiveBigIntegerField()),
                ("fields", models.JSONField()),
                (
                    "playback",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="calls", to="cards.playback"
                    ),
                ),
            ],
            options={
                "ordering": ["seconds", "id"],
            },
        ),
        migrations.CreateModel(
            name="Relay",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=80)),
                ("holder", models.CharField(blank=True, max_length=100)),
                ("callback", models.CharField(blank=True, max_length=60)),
                ("stood_down", models.BooleanField(default=False)),
                (
                    "outage",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="relays",
                        to="outages.outage",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddField(
            model_name="handoff",
            name="relay",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="handoffs",
                to="cards.relay",
            ),
        ),
        migrations.CreateModel(
            name="ReportNumber",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(max_length=60, unique=True)),
                ("reserved", models.BooleanField()),
                (
                    "card",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="issued_numbers",
                        to="cards.card",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="RollCall",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("started", models.DateTimeField()),
                ("username", models.CharField(max_length=60)),
                (
                    "outage",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="roll_calls",
                        to="outages.outage",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="RollEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("call_sign", models.CharField(max_length=30)),
                (
                    "result",
                    models.CharField(
                        blank=True,
                        choices=[("heard", "Heard"), ("not_heard", "Not heard")],
                        help_text="Empty until it is called.",
                        max_length=10,
                    ),
                ),
                (
                    "sent",
                    models.CharField(blank=True, help_text="Who has been sent to find it.", max_length=100),
                ),
                ("at", models.DateTimeField(null=True)),
                (
                    "roll_call",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="cards.rollcall",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Signal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("added_by", models.UUIDField(help_text="The id of the action that began it.", unique=True)),
                ("name", models.TextField()),
                ("call_sign", models.CharField(max_length=30)),
                (
                    "channel",
                    models.CharField(choices=[("first", "First"), ("second", "Second")], max_length=6),
                ),
                ("channel_name", models.TextField()),
                ("other_channel_name", models.TextField()),
                ("script", models.TextField()),
                ("lifting_script", models.TextField()),
                ("started", models.DateTimeField()),
                ("lifted", models.DateTimeField(null=True)),
                (
                    "unread",
                    models.BooleanField(
                        default=True, help_text="Whether its latest script is still to be broadcast."
                    ),
                ),
                (
                    "card",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="signals", to="cards.card"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Unit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("call_sign", models.CharField(max_length=30)),
                (
                    "duty",
                    models.CharField(
                        blank=True,
                        choices=[("on", "On duty"), ("off", "Off duty"), ("out", "Out of service")],
                        help_text="Empty: as the agency's list says.",
                        max_length=3,
                    ),
                ),
                (
                    "details",
                    models.JSONField(
                        default=dict, help_text="Crew, district and so on, where they differ from the list."
                    ),
                ),
                (
                    "outage",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="units", to="outages.outage"
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="assignment",
            name="unit",
            field=models.ForeignKey(
                help_text="Null for times from a file that names no unit.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="assignments",
                to="cards.unit",
            ),
        ),
        migrations.AddIndex(
            model_name="card",
            index=models.Index(fields=["place", "received"], name="cards_at_a_place"),
        ),
        migrations.AddIndex(
            model_name="card",
            index=models.Index(fields=["closed"], name="cards_as_closed"),
        ),
        migrations.AddIndex(
            model_name="card",
            index=models.Index(fields=["outage", "received", "id"], name="cards_as_received"),
        ),
        migrations.AddIndex(
            model_name="card",
            index=models.Index(condition=models.Q(("closed", None)), fields=["outage"], name="open_cards"),
        ),
        migrations.AddConstraint(
            model_name="rollentry",
            constraint=models.UniqueConstraint(fields=("roll_call", "call_sign"), name="once_on_the_roll"),
        ),
        migrations.AddConstraint(
            model_name="unit",
            constraint=models.UniqueConstraint(fields=("outage", "call_sign"), name="one_unit_per_call_sign"),
        ),
        migrations.AddIndex(
            model_name="assignment",
            index=models.Index(condition=models.Q(("cleared", None)), fields=["unit"], name="units_on_calls"),
        ),
    ]
