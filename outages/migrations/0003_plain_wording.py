import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("outages", "0002_access_codes"),
    ]

    operations = [
        migrations.AlterField(
            model_name="accesscode",
            name="is_spent",
            field=models.BooleanField(default=False, help_text="The code has been used or revoked."),
        ),
        migrations.AlterField(
            model_name="accesscode",
            name="name",
            field=models.CharField(
                blank=True, help_text="Empty for a sealed code until it is used.", max_length=100
            ),
        ),
        migrations.AlterField(
            model_name="accesscode",
            name="outage",
            field=models.ForeignKey(
                help_text="Null for a sealed code.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                to="outages.outage",
            ),
        ),
        migrations.AlterField(
            model_name="failure",
            name="source",
            field=models.TextField(help_text="The procedure's TOML at the time the failure was declared."),
        ),
        migrations.AlterField(
            model_name="levelchange",
            name="text",
            field=models.TextField(help_text="For example: Raised to Radio level IV."),
        ),
        migrations.AlterField(
            model_name="mark",
            name="state",
            field=models.CharField(
                choices=[
                    ("done", "Done"),
                    ("skipped", "Skipped"),
                    ("open", "Undone"),
                    ("tried", "Tried"),
                    ("reached", "Reached"),
                    ("responding", "Responding"),
                    ("read", "Broadcast"),
                ],
                max_length=12,
            ),
        ),
        migrations.AlterField(
            model_name="mark",
            name="wording",
            field=models.TextField(help_text="The item's text at the time, with its placeholders filled in."),
        ),
        migrations.AlterField(
            model_name="outage",
            name="is_awaited",
            field=models.BooleanField(
                default=False, help_text="The outage is planned, and has no call or declaration yet."
            ),
        ),
        migrations.AlterField(
            model_name="outage",
            name="is_loaded",
            field=models.BooleanField(
                default=False, help_text="Created from a file of past calls. It was never shown on the board."
            ),
        ),
        migrations.AlterField(
            model_name="storedprocedure",
            name="source",
            field=models.TextField(
                blank=True, help_text="The procedure's TOML. Empty if the shipped version is used."
            ),
        ),
    ]
