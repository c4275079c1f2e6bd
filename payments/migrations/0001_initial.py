import django.db.models.deletion
import orders.fields
import payments.card_numbers
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('orders', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Pace',
            fields=[
                ('processor', models.CharField(max_length=60, primary_key=True, serialize=False)),
                ('booked_until', models.FloatField(default=0, help_text='In seconds since 1970.')),
            ],
            options={
                'default_permissions': (),
            },
        ),
        migrations.CreateModel(
            name='StoredPayment',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('payment_type', models.CharField(help_text='Such as stripe, po or sandbox.', max_length=40)),
                ('token', models.CharField(blank=True, max_length=255, validators=[payments.card_numbers.refuse_card_number])),
                ('display_name', models.CharField(blank=True, help_text='Such as Visa 4242.', max_length=100)),
                ('expiry_month', models.PositiveSmallIntegerField(blank=True, null=True)),
                ('expiry_year', models.PositiveSmallIntegerField(blank=True, null=True)),
                ('end_date', models.DateField(blank=True, help_text='Its last valid day.', null=True)),
                ('is_default', models.BooleanField(default=False)),
                ('enabled', models.BooleanField(default=True, help_text='Off once it has been removed.')),
                ('hard_declined', models.BooleanField(default=False, help_text='Refused for good, and not tried again automatically.')),
                ('account', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='stored_payments', to='orders.account')),
                ('storefront', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='stored_payments', to='orders.storefront')),
            ],
            options={
                'verbose_name': 'payment method',
            },
        ),
        migrations.CreateModel(
            name='TransactionPayment',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('charge', 'Charge'), ('refund', 'Refund')], default='charge', max_length=6)),
                ('status', models.CharField(choices=[('open', 'In progress'), ('unknown', 'In doubt'), ('pending', 'Pending'), ('unavailable', 'Not sent yet'), ('awaiting_shopper', 'Waiting for the shopper'), ('succeeded', 'Paid'), ('on_account', 'On account'), ('declined', 'Declined'), ('action_required', 'Needs the cardholder'), ('voided', 'Voided')], default='open', max_length=16)),
                ('key', models.CharField(max_length=64, verbose_name='idempotency key')),
                ('date', models.DateField()),
                ('currency', models.CharField(max_length=3, validators=[orders.fields.validate_currency])),
                ('amount', orders.fields.AmountField()),
                ('refunded', orders.fields.AmountField(help_text='Refunds of this charge, open ones included.')),
                ('payment_type', models.CharField(max_length=40)),
                ('token', models.CharField(blank=True, max_length=255)),
                ('description', models.CharField(blank=True, max_length=200)),
                ('metadata', models.JSONField(blank=True, default=dict, help_text='Passed to the processor.')),
                ('return_url', models.TextField(blank=True, help_text='Set when the shopper pays in person.')),
                ('processor', models.CharField(max_length=40)),
                ('processor_reference', models.CharField(blank=True, max_length=255)),
                ('action_url', models.TextField(blank=True, help_text='Where the shopper pays in person.')),
                ('code', models.CharField(blank=True, help_text="The processor's reason.", max_length=100)),
                ('message', models.TextField(blank=True)),
                ('created_at', models.DateTimeField()),
                ('leased_at', models.DateTimeField()),
                ('closed_at', models.DateTimeField(blank=True, null=True)),
                ('lease_expires_at', models.DateTimeField(help_text='On the wall clock.')),
                ('lease_number', models.PositiveIntegerField(default=1, help_text='Rises with each takeover, which fences off the earlier holder.')),
                ('needs_staff', models.BooleanField(default=False, help_text='Its latest event says why.')),
                ('updated_at', models.DateTimeField(auto_now=True)),
                ('account', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='payments', to='orders.account')),
                ('charge', models.ForeignKey(blank=True, db_index=False, help_text='What a refund gives back.', null=True, on_delete=django.db.models.deletion.PROTECT, related_name='refunds', to='payments.transactionpayment')),
                ('order', models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='payments', to='orders.order')),
                ('stored_payment', models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='payments.storedpayment')),
                ('storefront', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='payments', to='orders.storefront')),
            ],
            options={
                'verbose_name': 'payment',
                'permissions': (('refund_transactionpayment', 'Can refund a payment'), ('decide_transactionpayment', 'Can mark a payment in doubt as paid or not taken')),
            },
        ),
        migrations.AddIndex(
            model_name='storedpayment',
            index=models.Index(fields=['storefront', 'expiry_year', 'expiry_month'], name='stored_payment_expiry'),
        ),
        migrations.AddIndex(
            model_name='storedpayment',
            index=models.Index(fields=['storefront', 'end_date'], name='stored_payment_end'),
        ),
        migrations.AddConstraint(
            model_name='storedpayment',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('expiry_month', None), ('expiry_year', None)), models.Q(('expiry_month__isnull', False), ('expiry_month__range', (1, 12)), ('expiry_year__isnull', False), ('expiry_year__range', (1900, 9998))), _connector='OR'), name='stored_payment_expiry_is_a_month', violation_error_message='Give a month from 1 to 12 and a four-digit year.'),
        ),
        migrations.AddIndex(
            model_name='transactionpayment',
            index=models.Index(fields=['updated_at', 'id'], name='payment_sync'),
        ),
        migrations.AddIndex(
            model_name='transactionpayment',
            index=models.Index(condition=models.Q(('order__isnull', False)), fields=['order'], name='payment_by_order'),
        ),
        migrations.AddIndex(
            model_name='transactionpayment',
            index=models.Index(condition=models.Q(('charge__isnull', False)), fields=['charge'], name='payment_by_charge'),
        ),
        migrations.AddIndex(
            model_name='transactionpayment',
            index=models.Index(condition=models.Q(('closed_at', None)), fields=['storefront', 'id'], name='payment_open'),
        ),
        migrations.AddIndex(
            model_name='transactionpayment',
            index=models.Index(condition=models.Q(('needs_staff', True)), fields=['storefront', 'id'], name='payment_alert'),
        ),
        migrations.AddIndex(
            model_name='transactionpayment',
            index=models.Index(condition=models.Q(('status__in', ('declined', 'action_required'))), fields=['storefront', 'date'], name='payment_declined'),
        ),
        migrations.AddConstraint(
            model_name='transactionpayment',
            constraint=models.UniqueConstraint(fields=('key',), name='payment_key_is_used_once'),
        ),
        migrations.AddConstraint(
            model_name='transactionpayment',
            constraint=models.CheckConstraint(condition=models.Q(('amount__gt', 0)), name='payment_moves_money'),
        ),
        migrations.AddConstraint(
            model_name='transactionpayment',
            constraint=models.CheckConstraint(condition=models.Q(('refunded__gte', 0), ('refunded__lte', models.F('amount'))), name='payment_refunds_no_more_than_it_took'),
        ),
        migrations.AddConstraint(
            model_name='transactionpayment',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('charge', None), ('kind', 'charge')), models.Q(('charge__isnull', False), ('kind', 'refund')), _connector='OR'), name='payment_refund_names_its_charge'),
        ),
        migrations.AddConstraint(
            model_name='transactionpayment',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('closed_at', None), ('status__in', ('open', 'unknown', 'pending', 'unavailable', 'awaiting_shopper'))), models.Q(models.Q(('status__in', ('open', 'unknown', 'pending', 'unavailable', 'awaiting_shopper')), _negated=True), ('closed_at__isnull', False)), _connector='OR'), name='payment_is_open_or_closed'),
        ),
    ]
