import django.contrib.auth.validators
import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="User",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                ("last_login", models.DateTimeField(blank=True, null=True, verbose_name="last login")),
                (
                    "username",
                    models.CharField(
                        error_messages={"unique": "Someone already has this user name."},
                        max_length=60,
                        unique=True,
                        validators=[
                            django.contrib.auth.validators.UnicodeUsernameValidator(
                                message="Use only letters, digits and @ . + - _ (no spaces)."
                            )
                        ],
                        verbose_name="user name",
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=100, verbose_name="full name")),
                ("roles", models.JSONField(default=list)),
                ("is_active", models.BooleanField(default=True, verbose_name="may sign in")),
            ],
            options={
                "ordering": ["username"],
            },
        ),
        migrations.CreateModel(
            name="JournalEntry",
            fields=[
                ("seq", models.PositiveBigIntegerField(primary_key=True, serialize=False)),
                ("action_id", models.UUIDField(unique=True)),
                ("type", models.CharField(max_length=40)),
                (
                    "outage",
                    models.PositiveIntegerField(
                        help_text="Null for accounts and agency settings.", null=True
                    ),
                ),
                ("at", models.DateTimeField(help_text="When it happened.")),
                ("recorded", models.DateTimeField(help_text="When it was stored.")),
                (
                    "answer",
                    models.JSONField(help_text="What the sender was told, to be repeated for a retry."),
                ),
                ("username", models.CharField(max_length=60)),
                ("position", models.CharField(blank=True, max_length=40)),
                ("sent", models.JSONField(help_text="The action's fields as they were sent.")),
                ("changes", models.JSONField(help_text="Each value set, with the value that it replaced.")),
                ("salt", models.CharField(max_length=32)),
                ("digest", models.CharField(max_length=64)),
                ("hash", models.CharField(max_length=64)),
            ],
            options={
                "ordering": ["seq"],
            },
        ),
        migrations.CreateModel(
            name="Agency",
            fields=[
                (
                    "id",
                    models.PositiveSmallIntegerField(
                        default=1, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("name", models.CharField(max_length=100, verbose_name="agency name")),
                ("timezone", models.CharField(max_length=64, verbose_name="time zone")),
                (
                    "date_order",
                    models.CharField(
                        choices=[("mdy", "Month first (12/31)"), ("dmy", "Day first (31/12)")],
                        default="mdy",
                        max_length=3,
                    ),
                ),
                (
                    "paper",
                    models.CharField(
                        choices=[("letter", "Letter"), ("a4", "A4")], default="letter", max_length=6
                    ),
                ),
                (
                    "site_prefix",
                    models.CharField(
                        default="M",
                        help_text="Starts each new card's number: M gives M26-0042. Give each site its own.",
                        max_length=4,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Z]+\\Z", "Use one to four capital letters."
                            )
                        ],
                        verbose_name="card prefix",
                    ),
                ),
                ("is_demo", models.BooleanField(default=False, editable=False)),
            ],
            options={
                "constraints": [models.CheckConstraint(condition=models.Q(("id", 1)), name="one_agency")],
            },
        ),
        migrations.CreateModel(
            name="ApiToken",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("digest", models.CharField(max_length=64, unique=True)),
                ("created", models.DateTimeField()),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="tokens",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Mention",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=20)),
                ("name", models.CharField(max_length=100)),
                (
                    "entry",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="mentions",
                        to="core.journalentry",
                    ),
                ),
            ],
            options={
                "indexes": [models.Index(fields=["kind", "name", "entry"], name="mentions_of_a_thing")],
            },
        ),
    ]
