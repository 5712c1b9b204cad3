import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("outages", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Series",
            fields=[
                ("name", models.CharField(max_length=12, primary_key=True, serialize=False)),
                ("last", models.PositiveIntegerField()),
            ],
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
                    "outage",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="cards", to="outages.outage"
                    ),
                ),
            ],
            options={
                "ordering": ["received", "id"],
            },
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
                    "outage",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="units", to="outages.outage"
                    ),
                ),
            ],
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
                    "card",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="assignments",
                        to="cards.card",
                    ),
                ),
                (
                    "unit",
                    models.ForeignKey(
                        help_text="Null for times from a file that names no unit.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="assignments",
                        to="cards.unit",
                    ),
                ),
            ],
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
            model_name="unit",
            constraint=models.UniqueConstraint(fields=("outage", "call_sign"), name="one_unit_per_call_sign"),
        ),
        migrations.AddIndex(
            model_name="assignment",
            index=models.Index(condition=models.Q(("cleared", None)), fields=["unit"], name="units_on_calls"),
        ),
    ]
