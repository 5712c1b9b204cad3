import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Contact",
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
                ("name", models.CharField(max_length=100)),
                ("organisation", models.CharField(blank=True, max_length=100)),
                ("role", models.CharField(blank=True, max_length=100)),
                ("phone", models.CharField(blank=True, max_length=100)),
                ("other_phone", models.CharField(blank=True, max_length=100)),
                ("email", models.CharField(blank=True, max_length=200)),
                ("notes", models.CharField(blank=True, max_length=500)),
            ],
            options={
                "ordering": ["key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Failure",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.TextField(help_text="The procedure as it was worded when this was declared."),
                ),
                ("level_id", models.CharField(max_length=40)),
                ("started", models.DateTimeField()),
                ("restored", models.DateTimeField(null=True)),
                ("answers", models.JSONField(default=dict)),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="StoredProcedure",
            fields=[
                ("id", models.CharField(max_length=40, primary_key=True, serialize=False)),
                ("enabled", models.BooleanField(default=True)),
                (
                    "source",
                    models.TextField(blank=True, help_text="Its TOML. Empty for one that is as shipped."),
                ),
            ],
        ),
        migrations.CreateModel(
            name="LevelChange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "level_id",
                    models.CharField(blank=True, help_text="Empty for the restoration.", max_length=40),
                ),
                ("at", models.DateTimeField()),
                ("username", models.CharField(max_length=60)),
                ("text", models.TextField(help_text="Such as: Raised to Radio level IV.")),
                (
                    "failure",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="history",
                        to="outages.failure",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Mark",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("item", models.CharField(max_length=70)),
                (
                    "wording",
                    models.TextField(help_text="The item as it read at the time, with its gaps filled."),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("done", "Done"),
                            ("skipped", "Skipped"),
                            ("open", "Taken back"),
                            ("tried", "Tried"),
                            ("reached", "Reached"),
                            ("responding", "Responding"),
                            ("read", "Read"),
                        ],
                        max_length=12,
                    ),
                ),
                ("note", models.CharField(blank=True, max_length=500)),
                ("at", models.DateTimeField()),
                ("username", models.CharField(max_length=60)),
                (
                    "failure",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="marks",
                        to="outages.failure",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Outage",
            fields=[
                ("number", models.PositiveIntegerField(primary_key=True, serialize=False)),
                ("is_drill", models.BooleanField(default=False)),
                (
                    "is_loaded",
                    models.BooleanField(
                        default=False, help_text="Made from a file of past calls, and never live."
                    ),
                ),
                ("planned_for", models.DateTimeField(null=True)),
                (
                    "is_awaited",
                    models.BooleanField(default=False, help_text="Planned, with no call or declaration yet."),
                ),
                ("started", models.DateTimeField()),
                (
                    "declared",
                    models.DateTimeField(help_text="Null until a watch commander declares it.", null=True),
                ),
                ("ended", models.DateTimeField(null=True)),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("ended", None)), fields=("is_drill",), name="one_open_of_each"
                    )
                ],
            },
        ),
        migrations.AddField(
            model_name="failure",
            name="outage",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="failures", to="outages.outage"
            ),
        ),
        migrations.CreateModel(
            name="CallBack",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                ("phone", models.CharField(blank=True, max_length=100)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("called", "No answer"),
                            ("coming", "Coming"),
                            ("unable", "Cannot come"),
                            ("arrived", "Arrived"),
                        ],
                        max_length=10,
                    ),
                ),
                ("at", models.DateTimeField()),
                (
                    "outage",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="call_backs",
                        to="outages.outage",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Post",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                ("holder", models.CharField(max_length=100)),
                ("since", models.DateTimeField()),
                ("until", models.DateTimeField(null=True)),
                (
                    "outage",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="posts", to="outages.outage"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Acknowledgement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("username", models.CharField(max_length=60)),
                ("position", models.CharField(blank=True, max_length=40)),
                (
                    "change",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="acknowledgements",
                        to="outages.levelchange",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("change", "username", "position"), name="acknowledged_once"
                    )
                ],
            },
        ),
    ]
