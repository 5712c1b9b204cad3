"""Rewords help text. The database schema does not change."""

import django.core.validators
from django.db import migrations, models

import dispatchfallback.core.models.agency


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0004_sign_in_and_restores"),
    ]

    operations = [
        migrations.AlterField(
            model_name="agency",
            name="epoch",
            field=models.CharField(
                default=dispatchfallback.core.models.agency.random_text,
                help_text="Changes at each restore.",
                max_length=32,
            ),
        ),
        migrations.AlterField(
            model_name="agency",
            name="receipt_key",
            field=models.CharField(
                default=dispatchfallback.core.models.agency.random_text,
                help_text="Signs receipts. A restore does not change it.",
                max_length=32,
            ),
        ),
        migrations.AlterField(
            model_name="agency",
            name="site_prefix",
            field=models.CharField(
                default="M",
                help_text="New card numbers start with this, like the M in M26-0042. "
                "Give each site its own prefix.",
                max_length=4,
                validators=[
                    django.core.validators.RegexValidator("\\A[A-Z]+\\Z", "Use one to four capital letters.")
                ],
                verbose_name="card prefix",
            ),
        ),
        migrations.AlterField(
            model_name="user",
            name="authenticator",
            field=models.CharField(
                blank=True, help_text="The secret shared with the authenticator app.", max_length=32
            ),
        ),
        migrations.AlterField(
            model_name="user",
            name="authenticator_step",
            field=models.PositiveBigIntegerField(
                default=0, help_text="The time step of the last code that was used."
            ),
        ),
        migrations.AlterField(
            model_name="user",
            name="failures",
            field=models.PositiveSmallIntegerField(
                default=0, help_text="Failed sign-ins since the last success or lockout."
            ),
        ),
        migrations.AlterField(
            model_name="user",
            name="guest_since",
            field=models.DateTimeField(
                help_text="When the account was created, if it came from a one-time code.", null=True
            ),
        ),
    ]
