import django.core.serializers.json
import django.core.validators
import django.db.models.deletion
import django.db.models.expressions
import django.utils.timezone
import djmoney.models.fields
import orders.fields
import subscriptions.models.webhooks
import uuid
from decimal import Decimal
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('knox', '0009_extend_authtoken_field'),
        ('orders', '0001_initial'),
        ('payments', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='ApiToken',
            fields=[
                ('authtoken_ptr', models.OneToOneField(auto_created=True, on_delete=django.db.models.deletion.CASCADE, parent_link=True, primary_key=True, serialize=False, to=settings.KNOX_TOKEN_MODEL)),
                ('name', models.CharField(blank=True, help_text='What it is for.', max_length=100)),
                ('read_only', models.BooleanField(default=False)),
            ],
            options={
                'verbose_name': 'API token',
            },
            bases=('knox.authtoken',),
        ),
        migrations.CreateModel(
            name='Consent',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('text', models.TextField()),
                ('agreed_at', models.DateTimeField()),
                ('order', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='consent', to='orders.order')),
                ('user', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='SubProdTerm',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('enabled', models.BooleanField(default=True)),
                ('effective_start', models.DateField(blank=True, null=True)),
                ('effective_end', models.DateField(blank=True, help_text='The first day on which it no longer applies.', null=True)),
                ('order_frequency', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(1000)], verbose_name='order every')),
                ('order_frequency_uom', models.CharField(blank=True, choices=[('day', 'day'), ('week', 'week'), ('month', 'month'), ('year', 'year')], max_length=5, verbose_name='order unit')),
                ('order_count', models.PositiveIntegerField(blank=True, help_text='Blank for open-ended.', null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(10000)])),
                ('installment_frequency', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(1000)], verbose_name='installment every')),
                ('installment_frequency_uom', models.CharField(blank=True, choices=[('day', 'day'), ('week', 'week'), ('month', 'month'), ('year', 'year')], max_length=5, verbose_name='installment unit')),
                ('installment_count', models.PositiveIntegerField(blank=True, help_text='Blank for open-ended.', null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(10000)])),
                ('ignore_installment_frequency', models.BooleanField(default=False, help_text='Installments follow the order dates.', verbose_name='combined')),
                ('timing', models.CharField(choices=[('advance', 'in advance'), ('arrears', 'in arrears')], default='advance', max_length=7)),
                ('auto_renew', models.BooleanField(default=False)),
                ('minimum_installments', models.PositiveIntegerField(default=0, help_text='Until this many are settled, a cancellation waits and nothing is postponed.', validators=[django.core.validators.MaxValueValidator(10000)])),
                ('allow_skip', models.BooleanField(default=True)),
                ('allow_pause', models.BooleanField(default=True)),
                ('sequence', models.PositiveIntegerField(default=0)),
                ('display_name', models.CharField(blank=True, max_length=200, verbose_name='name in My Subscriptions')),
                ('pdp_display_name', models.CharField(blank=True, max_length=200, verbose_name='name on the product page')),
                ('pdl_display_name', models.CharField(blank=True, max_length=200, verbose_name='name in product lists')),
                ('cart_display_name', models.CharField(blank=True, max_length=200, verbose_name='name in the cart')),
                ('order_display_name', models.CharField(blank=True, max_length=200, verbose_name='name on orders')),
                ('email_display_name', models.CharField(blank=True, max_length=200, verbose_name='name in emails')),
                ('code', models.CharField(help_text='How files and the API name this term.', max_length=100)),
                ('name', models.CharField(max_length=200)),
                ('trial_days', models.PositiveIntegerField(default=0, help_text='Granted once per account and product.', validators=[django.core.validators.MaxValueValidator(730)])),
                ('parent', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='modifiers', to='subscriptions.subprodterm')),
                ('product', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='terms', to='orders.product')),
                ('storefront', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='terms', to='orders.storefront')),
            ],
            options={
                'verbose_name': 'term',
                'ordering': ('sequence', 'pk'),
            },
        ),
        migrations.CreateModel(
            name='SubProdTermI18n',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('display_name', models.CharField(blank=True, max_length=200, verbose_name='name in My Subscriptions')),
                ('pdp_display_name', models.CharField(blank=True, max_length=200, verbose_name='name on the product page')),
                ('pdl_display_name', models.CharField(blank=True, max_length=200, verbose_name='name in product lists')),
                ('cart_display_name', models.CharField(blank=True, max_length=200, verbose_name='name in the cart')),
                ('order_display_name', models.CharField(blank=True, max_length=200, verbose_name='name on orders')),
                ('email_display_name', models.CharField(blank=True, max_length=200, verbose_name='name in emails')),
                ('locale', models.CharField(help_text='A language (de) or a locale (de-CH).', max_length=16)),
                ('term', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='translations', to='subscriptions.subprodterm')),
            ],
            options={
                'verbose_name': 'term translation',
            },
        ),
        migrations.CreateModel(
            name='Subscription',
            fields=[
                ('order_frequency', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(1000)], verbose_name='order every')),
                ('order_frequency_uom', models.CharField(blank=True, choices=[('day', 'day'), ('week', 'week'), ('month', 'month'), ('year', 'year')], max_length=5, verbose_name='order unit')),
                ('order_count', models.PositiveIntegerField(blank=True, help_text='Blank for open-ended.', null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(10000)])),
                ('installment_frequency', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(1000)], verbose_name='installment every')),
                ('installment_frequency_uom', models.CharField(blank=True, choices=[('day', 'day'), ('week', 'week'), ('month', 'month'), ('year', 'year')], max_length=5, verbose_name='installment unit')),
                ('installment_count', models.PositiveIntegerField(blank=True, help_text='Blank for open-ended.', null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(10000)])),
                ('ignore_installment_frequency', models.BooleanField(default=False, help_text='Installments follow the order dates.', verbose_name='combined')),
                ('timing', models.CharField(choices=[('advance', 'in advance'), ('arrears', 'in arrears')], default='advance', max_length=7)),
                ('auto_renew', models.BooleanField(default=False)),
                ('minimum_installments', models.PositiveIntegerField(default=0, help_text='Until this many are settled, a cancellation waits and nothing is postponed.', validators=[django.core.validators.MaxValueValidator(10000)])),
                ('allow_skip', models.BooleanField(default=True)),
                ('allow_pause', models.BooleanField(default=True)),
                ('sequence', models.PositiveIntegerField(default=0)),
                ('order_anchor', models.DateField(blank=True, null=True)),
                ('order_anchor_day', models.PositiveSmallIntegerField(default=0)),
                ('order_slot', models.PositiveIntegerField(default=0)),
                ('orders_delivered', models.PositiveIntegerField(default=0)),
                ('order_limit', models.PositiveIntegerField(blank=True, help_text='While paused or cancelling: the last delivery.', null=True)),
                ('order_next_date', models.DateField(blank=True, null=True)),
                ('order_last_date', models.DateField(blank=True, null=True)),
                ('installment_anchor', models.DateField(blank=True, null=True)),
                ('installment_anchor_day', models.PositiveSmallIntegerField(default=0)),
                ('installment_slot', models.PositiveIntegerField(default=0)),
                ('installments_settled', models.PositiveIntegerField(default=0)),
                ('installment_limit', models.PositiveIntegerField(blank=True, help_text='While paused or cancelling: the last installment.', null=True)),
                ('installment_next_date', models.DateField(blank=True, null=True)),
                ('installment_last_date', models.DateField(blank=True, null=True)),
                ('term_end', models.DateField(blank=True, null=True)),
                ('expires_on', models.DateField(blank=True, help_text='An imported end date. The counts follow it, however the cycles move.', null=True)),
                ('pending_quantity', models.PositiveIntegerField(blank=True, null=True)),
                ('pending_price', orders.fields.AmountField(blank=True, null=True)),
                ('pending_conditions', models.JSONField(blank=True, help_text='Set if the swap brings other schedules.', null=True)),
                ('new_price', orders.fields.AmountField(blank=True, null=True)),
                ('new_price_on', models.DateField(blank=True, help_text='Cycles due from this day on have the new price.', null=True)),
                ('id', models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ('reference', models.CharField(help_text='Stays the same across renewals.', max_length=100)),
                ('generation', models.PositiveIntegerField(default=1)),
                ('locale', models.CharField(blank=True, max_length=16)),
                ('bundle', models.CharField(blank=True, help_text='Shared by what was bought together.', max_length=100)),
                ('quantity', models.PositiveIntegerField(default=1)),
                ('currency', djmoney.models.fields.CurrencyField(choices=[], default=None, editable=False, max_length=3)),
                ('recurring_price', orders.fields.AmountField(help_text='Per unit.')),
                ('upfront_price', orders.fields.AmountField(blank=True, null=True)),
                ('agreed_shipping', orders.fields.AmountField(blank=True, null=True)),
                ('agreed_tax', orders.fields.AmountField(blank=True, null=True)),
                ('agreed_adjustment', orders.fields.AmountField(blank=True, null=True)),
                ('status', models.CharField(choices=[('pending', 'Pending'), ('active', 'Active'), ('paused', 'Paused'), ('past_due', 'Past due'), ('error', 'Needs attention'), ('cancelled', 'Cancelled'), ('expired', 'Expired'), ('renewed', 'Renewed')], default='active', max_length=10)),
                ('start_date', models.DateField()),
                ('trial_end', models.DateField(blank=True, null=True)),
                ('paused_on', models.DateField(blank=True, null=True)),
                ('paused_until', models.DateField(blank=True, null=True)),
                ('cancel_on', models.DateField(blank=True, help_text='When a cancellation ends it.', null=True)),
                ('cancel_reason', models.CharField(blank=True, max_length=500)),
                ('skipped_dates', models.JSONField(blank=True, default=list)),
                ('renewal_turned_off', models.BooleanField(default=False, help_text='It had auto-renew.')),
                ('ended_on', models.DateField(blank=True, null=True)),
                ('failure_code', models.CharField(blank=True, max_length=40)),
                ('last_recurring_failure', models.TextField(blank=True)),
                ('declines', models.PositiveSmallIntegerField(default=0, help_text='Of the installment now due.')),
                ('first_declined_on', models.DateField(blank=True, null=True)),
                ('retry_date', models.DateField(blank=True, null=True)),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('updated_at', models.DateTimeField(auto_now=True)),
                ('account', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='subscriptions', to='orders.account')),
                ('bill_to', models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='orders.contactaddress')),
                ('original_order', models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='subscriptions', to='orders.order')),
                ('parent', models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='modifiers', to='subscriptions.subscription')),
                ('pending_product', models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='orders.product')),
                ('pending_term', models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='subscriptions.subprodterm')),
                ('product', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='subscriptions', to='orders.product')),
                ('ship_to', models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='orders.contactaddress')),
                ('stored_payment', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='subscriptions', to='payments.storedpayment')),
                ('storefront', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='subscriptions', to='orders.storefront')),
                ('term', models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='subscriptions.subprodterm')),
                ('user', models.ForeignKey(blank=True, help_text='Who bought it.', null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
        ),
        migrations.CreateModel(
            name='NoticeMark',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('confirmation', 'Order confirmation'), ('upcoming_delivery', 'Upcoming delivery'), ('receipt', 'Receipt'), ('payment_failed', 'Payment failed'), ('card_expiring', 'Card expiring'), ('phase_ending', 'Trial or price phase ending'), ('renewal_coming', 'Renewal coming'), ('price_change', 'Price change'), ('cancelled', 'Cancelled'), ('refund', 'Refund'), ('staff_alert', 'Alert to staff'), ('webhook_disabled', 'Webhook endpoint switched off')], max_length=20)),
                ('date', models.DateField()),
                ('subscription', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='subscriptions.subscription')),
            ],
        ),
        migrations.CreateModel(
            name='Installment',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('subtotal', orders.fields.AmountField()),
                ('shipping', orders.fields.AmountField()),
                ('tax', orders.fields.AmountField()),
                ('adjustment', orders.fields.AmountField()),
                ('total', orders.fields.AmountField()),
                ('number', models.PositiveIntegerField()),
                ('due_date', models.DateField()),
                ('status', models.CharField(choices=[('open', 'In progress'), ('paid', 'Paid'), ('on_account', 'On account'), ('failed', 'Failed')], max_length=10)),
                ('currency', djmoney.models.fields.CurrencyField(choices=[], default=None, editable=False, max_length=3)),
                ('unit_price', orders.fields.AmountField()),
                ('quantity', models.PositiveIntegerField()),
                ('cycle', models.PositiveIntegerField(blank=True, help_text='The delivery that is ordered once this is settled.', null=True)),
                ('holds', models.BooleanField(default=False, help_text='It is open, or its order is still to be written.')),
                ('settled_on', models.DateField(blank=True, null=True)),
                ('payment', models.ForeignKey(blank=True, help_text='Blank with no stored payment, or a total of zero.', null=True, on_delete=django.db.models.deletion.PROTECT, related_name='installments', to='payments.transactionpayment')),
                ('subscription', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='installments', to='subscriptions.subscription')),
            ],
        ),
        migrations.CreateModel(
            name='Event',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('type', models.CharField(choices=[('subscription.created', 'Subscription started'), ('subscription.imported', 'Subscription imported'), ('subscription.past_due', 'Payment will be tried again'), ('subscription.error', 'Stopped until a problem is fixed'), ('subscription.recovered', 'Payment recovered'), ('subscription.retried', 'Tried again on request'), ('subscription.renewed', 'Renewed'), ('subscription.expired', 'Expired'), ('subscription.cancel_scheduled', 'Cancellation scheduled'), ('subscription.cancelled', 'Cancelled'), ('subscription.uncancelled', 'Cancellation undone'), ('subscription.paused', 'Paused'), ('subscription.skipped', 'Delivery skipped'), ('subscription.unskipped', 'Skipped delivery brought back'), ('subscription.rescheduled', 'Date changed'), ('subscription.ordered_now', 'Next delivery brought forward'), ('subscription.quantity_changed', 'Quantity changed'), ('subscription.swapped', 'Product or plan swapped'), ('subscription.price_changed', 'Price change announced'), ('subscription.amended', 'Change took effect'), ('subscription.address_changed', 'Address changed'), ('subscription.auto_renew_changed', 'Automatic renewal changed'), ('subscription.resumed', 'Resumed'), ('subscription.payment_method_changed', 'Payment method changed'), ('installment.settled', 'Installment settled without a payment'), ('order.placed', 'Order placed'), ('order.updated', 'Order updated'), ('order.unwritten', 'Paid; the order is delayed'), ('payment.succeeded', 'Payment settled'), ('payment.failed', 'Payment failed'), ('payment.in_doubt', 'Payment is being checked'), ('payment.voided', 'Payment withdrawn'), ('payment.needs_staff', 'Payment is being looked into'), ('payment.alert_dismissed', 'Payment was looked into'), ('refund.requested', 'Refund requested'), ('refund.succeeded', 'Refunded'), ('refund.failed', 'Refund failed'), ('account.erased', 'Personal data erased')], max_length=50)),
                ('occurred_at', models.DateTimeField()),
                ('recorded_at', models.DateTimeField(auto_now_add=True, help_text='On the wall clock.')),
                ('data', models.JSONField(blank=True, default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder, help_text='Details; a change has its values under “old” and “new”.')),
                ('awaits_email', models.BooleanField(default=True, editable=False)),
                ('awaits_webhook', models.BooleanField(default=True, editable=False)),
                ('actor', models.ForeignKey(blank=True, db_index=False, help_text='Blank when Perennial itself acted.', null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('order', models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='events', to='orders.order')),
                ('payment', models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='events', to='payments.transactionpayment')),
                ('storefront', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='events', to='orders.storefront')),
                ('subscription', models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='events', to='subscriptions.subscription')),
            ],
        ),
        migrations.CreateModel(
            name='SubscriptionComponent',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('quantity', models.PositiveIntegerField(help_text='Per kit.')),
                ('product', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='orders.product')),
                ('subscription', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='components', to='subscriptions.subscription')),
            ],
            options={
                'ordering': ('pk',),
            },
        ),
        migrations.CreateModel(
            name='WebhookDelivery',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('uid', models.UUIDField(default=uuid.uuid4, editable=False)),
                ('body', models.TextField(help_text='Every attempt sends exactly this.')),
                ('status', models.CharField(choices=[('waiting', 'Waiting'), ('delivered', 'Delivered'), ('failed', 'Failed')], default='waiting', max_length=9)),
                ('failures', models.PositiveIntegerField(default=0, help_text='Since it was queued or resent.')),
                ('next_attempt_at', models.DateTimeField(blank=True, null=True)),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('event', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='subscriptions.event')),
            ],
            options={
                'verbose_name_plural': 'webhook deliveries',
            },
        ),
        migrations.CreateModel(
            name='WebhookAttempt',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('sent_at', models.DateTimeField()),
                ('duration_ms', models.PositiveIntegerField()),
                ('status_code', models.PositiveSmallIntegerField(blank=True, null=True)),
                ('answer', models.TextField(blank=True, help_text="The start of the answer's body.")),
                ('problem', models.TextField(blank=True, help_text='Blank if it succeeded.')),
                ('delivery', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='attempts', to='subscriptions.webhookdelivery')),
            ],
            options={
                'ordering': ('id',),
            },
        ),
        migrations.CreateModel(
            name='WebhookEndpoint',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('url', models.CharField(max_length=2000, validators=[subscriptions.models.webhooks.validate_url], verbose_name='URL')),
                ('description', models.CharField(blank=True, max_length=200)),
                ('event_types', models.JSONField(blank=True, default=list, help_text='With none chosen it gets every type, including those added later.', validators=[subscriptions.models.webhooks.validate_event_types])),
                ('secret', models.CharField(default=subscriptions.models.webhooks.new_secret, editable=False, max_length=100)),
                ('enabled', models.BooleanField(default=True)),
                ('disabled_reason', models.TextField(blank=True, editable=False, help_text='Why Perennial switched it off.')),
                ('failures', models.PositiveIntegerField(default=0, editable=False, help_text='Attempts that have failed since the last success.')),
                ('failing_since', models.DateTimeField(editable=False, null=True)),
                ('lease', models.UUIDField(editable=False, help_text='Names the sender that has it.', null=True)),
                ('free_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, help_text='The end of its lease, or of a rest.')),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('storefront', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='webhook_endpoints', to='orders.storefront')),
            ],
        ),
        migrations.AddField(
            model_name='webhookdelivery',
            name='endpoint',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='deliveries', to='subscriptions.webhookendpoint'),
        ),
        migrations.CreateModel(
            name='DailyFigures',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField()),
                ('active', models.PositiveIntegerField(help_text='Active or past due.')),
                ('live', models.PositiveIntegerField(help_text='With those that are paused or in error.')),
                ('mrr', models.JSONField(help_text='Monthly recurring revenue, by currency.')),
                ('storefront', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='daily_figures', to='orders.storefront')),
            ],
            options={
                'verbose_name_plural': 'daily figures',
                'default_permissions': (),
                'constraints': [models.UniqueConstraint(fields=('storefront', 'date'), name='figures_once_a_day')],
            },
        ),
        migrations.CreateModel(
            name='Email',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('key', models.CharField(help_text='Names the occasion.', max_length=200)),
                ('kind', models.CharField(choices=[('confirmation', 'Order confirmation'), ('upcoming_delivery', 'Upcoming delivery'), ('receipt', 'Receipt'), ('payment_failed', 'Payment failed'), ('card_expiring', 'Card expiring'), ('phase_ending', 'Trial or price phase ending'), ('renewal_coming', 'Renewal coming'), ('price_change', 'Price change'), ('cancelled', 'Cancelled'), ('refund', 'Refund'), ('staff_alert', 'Alert to staff'), ('webhook_disabled', 'Webhook endpoint switched off')], max_length=20)),
                ('locale', models.CharField(blank=True, max_length=16)),
                ('about', models.JSONField(default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder)),
                ('status', models.CharField(choices=[('waiting', 'Waiting'), ('sent', 'Sent'), ('diverted', 'Kept in the mail folder'), ('dropped', 'No longer applied'), ('failed', 'Failed')], default='waiting', max_length=8)),
                ('due_at', models.DateTimeField()),
                ('next_attempt_at', models.DateTimeField()),
                ('sent_at', models.DateTimeField(blank=True, null=True)),
                ('attempts', models.PositiveIntegerField(default=0)),
                ('problem', models.TextField(blank=True, help_text='Why the last attempt failed.')),
                ('lease', models.UUIDField(blank=True, help_text='Names the sender that has it.', null=True)),
                ('lease_expires_at', models.DateTimeField(blank=True, help_text='On the wall clock.', null=True)),
                ('address', models.CharField(blank=True, help_text='As it was sent.', max_length=254)),
                ('subject', models.TextField(blank=True, help_text='As it was sent.')),
                ('storefront', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='emails', to='orders.storefront')),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'indexes': [models.Index(condition=models.Q(('status', 'waiting')), fields=['storefront', 'next_attempt_at', 'id'], name='email_waiting')],
                'constraints': [models.UniqueConstraint(fields=('storefront', 'key', 'user'), name='email_once')],
            },
        ),
        migrations.CreateModel(
            name='IdempotentRequest',
            fields=[
                ('id', models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ('key', models.CharField(max_length=255)),
                ('fingerprint', models.CharField(help_text='A hash of its address and body.', max_length=64)),
                ('created_at', models.DateTimeField(auto_now_add=True, db_index=True)),
                ('leased_until', models.DateTimeField(help_text='Unanswered by then, it is taken for dead.')),
                ('status', models.PositiveSmallIntegerField(blank=True, null=True)),
                ('answer', models.TextField(blank=True)),
                ('user', models.ForeignKey(db_index=False, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('user', 'key'), name='request_key_once')],
            },
        ),
        migrations.CreateModel(
            name='Run',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('as_of', models.DateTimeField(help_text="The run's clock.")),
                ('stage', models.CharField(blank=True, help_text='Blank for every stage.', max_length=12)),
                ('status', models.CharField(choices=[('running', 'Running'), ('finished', 'Finished'), ('failed', 'Failed')], default='running', max_length=8)),
                ('started_at', models.DateTimeField(auto_now_add=True)),
                ('finished_at', models.DateTimeField(blank=True, null=True)),
                ('figures', models.JSONField(blank=True, default=dict)),
                ('failure', models.TextField(blank=True)),
                ('shares_waiting', models.JSONField(default=list, editable=False, help_text="The id of each one's first account.")),
                ('shares_in_hand', models.PositiveIntegerField(default=0, editable=False)),
                ('storefront', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='runs', to='orders.storefront')),
            ],
            options={
                'get_latest_by': 'started_at',
                'indexes': [models.Index(fields=['storefront', '-started_at'], name='run_latest')],
            },
        ),
        migrations.AddConstraint(
            model_name='subprodterm',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(models.Q(('order_frequency', None), ('order_frequency_uom', '')), models.Q(('order_frequency__isnull', False), ('order_frequency__gte', 1), ('order_frequency_uom__in', ['day', 'week', 'month', 'year'])), _connector='OR'), models.Q(models.Q(('installment_frequency', None), ('installment_frequency_uom', '')), models.Q(('installment_frequency__isnull', False), ('installment_frequency__gte', 1), ('installment_frequency_uom__in', ['day', 'week', 'month', 'year'])), _connector='OR')), name='subprodterm_periods_are_whole', violation_error_message='A schedule needs both a frequency and a unit.'),
        ),
        migrations.AddConstraint(
            model_name='subprodterm',
            constraint=models.CheckConstraint(condition=models.Q(('parent__isnull', False), ('order_frequency__isnull', False), models.Q(('installment_frequency__isnull', False), models.Q(('ignore_installment_frequency', True), _negated=True)), _connector='OR'), name='subprodterm_has_a_schedule', violation_error_message='It needs an order schedule, or installments of its own.'),
        ),
        migrations.AddConstraint(
            model_name='subprodterm',
            constraint=models.CheckConstraint(condition=models.Q(('parent__isnull', False), models.Q(('installment_count__isnull', False), ('order_count__isnull', False)), models.Q(('ignore_installment_frequency', True), ('installment_count', None), ('order_count', None)), models.Q(models.Q(('ignore_installment_frequency', True), _negated=True), models.Q(('order_frequency__isnull', False), ('installment_frequency__isnull', False), _negated=True)), _connector='OR'), name='subprodterm_pairs_are_counted', violation_error_message='Both schedules need a count. Only a combined pair may be open-ended, and only together.'),
        ),
        migrations.AddConstraint(
            model_name='subprodterm',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('parent__isnull', False), _negated=True), ('installment_count__isnull', False), _connector='OR'), name='subprodterm_modifier_is_counted', violation_error_message='A price phase needs an installment count.'),
        ),
        migrations.AddConstraint(
            model_name='subprodterm',
            constraint=models.CheckConstraint(condition=models.Q(('installment_count', None), ('minimum_installments__lte', models.F('installment_count')), _connector='OR'), name='subprodterm_minimum_can_be_met', violation_error_message='The minimum is more than the installment count.'),
        ),
        migrations.AddConstraint(
            model_name='subprodterm',
            constraint=models.CheckConstraint(condition=models.Q(('effective_start', None), ('effective_end', None), ('effective_start__lt', models.F('effective_end')), _connector='OR'), name='subprodterm_starts_before_it_ends', violation_error_message='The end must come after the start.'),
        ),
        migrations.AddConstraint(
            model_name='subprodterm',
            constraint=models.UniqueConstraint(fields=('storefront', 'product', 'code'), name='term_code_once'),
        ),
        migrations.AddConstraint(
            model_name='subprodtermi18n',
            constraint=models.UniqueConstraint(fields=('term', 'locale'), name='term_translated_once'),
        ),
        migrations.AddIndex(
            model_name='subscription',
            index=models.Index(condition=models.Q(('parent__isnull', False)), fields=['parent'], name='subscription_by_parent'),
        ),
        migrations.AddIndex(
            model_name='subscription',
            index=models.Index(condition=models.Q(('original_order__isnull', False)), fields=['original_order'], name='subscription_by_original_order'),
        ),
        migrations.AddIndex(
            model_name='subscription',
            index=models.Index(fields=['updated_at', 'id'], name='subscription_sync'),
        ),
        migrations.AddIndex(
            model_name='subscription',
            index=models.Index(condition=models.Q(('pending_quantity__isnull', False), ('pending_product__isnull', False), _connector='OR'), fields=['storefront'], name='due_by_balance'),
        ),
        migrations.AddIndex(
            model_name='subscription',
            index=models.Index(condition=models.Q(('status', 'error')), fields=['storefront', 'updated_at'], name='subscription_stopped'),
        ),
        migrations.AddIndex(
            model_name='subscription',
            index=models.Index(condition=models.Q(('ended_on__isnull', False)), fields=['storefront', 'ended_on'], name='subscription_ended'),
        ),
        migrations.AddIndex(
            model_name='subscription',
            index=models.Index(condition=models.Q(('status__in', ('active', 'paused', 'past_due', 'error')), ('order_next_date__isnull', False)), fields=['storefront', 'order_next_date'], name='due_by_order_next_date'),
        ),
        migrations.AddIndex(
            model_name='subscription',
            index=models.Index(condition=models.Q(('status__in', ('active', 'paused', 'past_due', 'error')), ('installment_next_date__isnull', False)), fields=['storefront', 'installment_next_date'], name='due_by_installment_next_date'),
        ),
        migrations.AddIndex(
            model_name='subscription',
            index=models.Index(condition=models.Q(('status__in', ('active', 'paused', 'past_due', 'error')), ('term_end__isnull', False)), fields=['storefront', 'term_end'], name='due_by_term_end'),
        ),
        migrations.AddIndex(
            model_name='subscription',
            index=models.Index(condition=models.Q(('status__in', ('active', 'paused', 'past_due', 'error')), ('cancel_on__isnull', False)), fields=['storefront', 'cancel_on'], name='due_by_cancel_on'),
        ),
        migrations.AddIndex(
            model_name='subscription',
            index=models.Index(condition=models.Q(('status__in', ('active', 'paused', 'past_due', 'error')), ('paused_until__isnull', False)), fields=['storefront', 'paused_until'], name='due_by_paused_until'),
        ),
        migrations.AddIndex(
            model_name='subscription',
            index=models.Index(condition=models.Q(('status__in', ('active', 'paused', 'past_due', 'error')), ('new_price_on__isnull', False)), fields=['storefront', 'new_price_on'], name='due_by_new_price_on'),
        ),
        migrations.AddConstraint(
            model_name='subscription',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(models.Q(('order_frequency', None), ('order_frequency_uom', '')), models.Q(('order_frequency__isnull', False), ('order_frequency__gte', 1), ('order_frequency_uom__in', ['day', 'week', 'month', 'year'])), _connector='OR'), models.Q(models.Q(('installment_frequency', None), ('installment_frequency_uom', '')), models.Q(('installment_frequency__isnull', False), ('installment_frequency__gte', 1), ('installment_frequency_uom__in', ['day', 'week', 'month', 'year'])), _connector='OR')), name='subscription_periods_are_whole', violation_error_message='A schedule needs both a frequency and a unit.'),
        ),
        migrations.AddConstraint(
            model_name='subscription',
            constraint=models.CheckConstraint(condition=models.Q(('parent__isnull', False), ('order_frequency__isnull', False), models.Q(('installment_frequency__isnull', False), models.Q(('ignore_installment_frequency', True), _negated=True)), _connector='OR'), name='subscription_has_a_schedule', violation_error_message='It needs an order schedule, or installments of its own.'),
        ),
        migrations.AddConstraint(
            model_name='subscription',
            constraint=models.CheckConstraint(condition=models.Q(('parent__isnull', False), models.Q(('installment_count__isnull', False), ('order_count__isnull', False)), models.Q(('ignore_installment_frequency', True), ('installment_count', None), ('order_count', None)), models.Q(models.Q(('ignore_installment_frequency', True), _negated=True), models.Q(('order_frequency__isnull', False), ('installment_frequency__isnull', False), _negated=True)), _connector='OR'), name='subscription_pairs_are_counted', violation_error_message='Both schedules need a count. Only a combined pair may be open-ended, and only together.'),
        ),
        migrations.AddConstraint(
            model_name='subscription',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('parent__isnull', False), _negated=True), ('installment_count__isnull', False), _connector='OR'), name='subscription_modifier_is_counted', violation_error_message='A price phase needs an installment count.'),
        ),
        migrations.AddConstraint(
            model_name='subscription',
            constraint=models.CheckConstraint(condition=models.Q(('installment_count', None), ('minimum_installments__lte', models.F('installment_count')), _connector='OR'), name='subscription_minimum_can_be_met', violation_error_message='The minimum is more than the installment count.'),
        ),
        migrations.AddConstraint(
            model_name='subscription',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('order_count', None), ('orders_delivered__lte', models.F('order_count')), _connector='OR'), models.Q(('installment_count', None), ('installments_settled__lte', models.F('installment_count')), _connector='OR')), name='subscription_stays_within_its_counts'),
        ),
        migrations.AddConstraint(
            model_name='subscription',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('pending_product', None), ('pending_price__isnull', False), _connector='OR'), models.Q(('new_price_on', None), ('new_price__isnull', False), _connector='OR')), name='subscription_pending_changes_are_priced'),
        ),
        migrations.AddConstraint(
            model_name='subscription',
            constraint=models.UniqueConstraint(condition=models.Q(('parent', None)), fields=('reference', 'storefront', 'generation'), name='subscription_renews_once'),
        ),
        migrations.AddConstraint(
            model_name='subscription',
            constraint=models.UniqueConstraint(condition=models.Q(('parent', None), models.Q(('status', 'renewed'), _negated=True)), fields=('reference', 'storefront'), name='subscription_has_one_current_generation'),
        ),
        migrations.AddConstraint(
            model_name='subscription',
            constraint=models.CheckConstraint(condition=models.Q(('status__in', ['pending', 'active', 'paused', 'past_due', 'error', 'cancelled', 'expired', 'renewed'])), name='subscription_status_is_known'),
        ),
        migrations.AddConstraint(
            model_name='subscription',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('status', 'past_due'), _negated=True), ('retry_date__isnull', False), _connector='OR'), name='subscription_past_due_has_a_retry'),
        ),
        migrations.AddConstraint(
            model_name='subscription',
            constraint=models.CheckConstraint(condition=models.Q(('quantity__gte', 1), ('recurring_price__gte', 0)), name='subscription_has_quantity_and_price'),
        ),
        migrations.AddConstraint(
            model_name='noticemark',
            constraint=models.UniqueConstraint(fields=('subscription', 'kind', 'date'), name='notice_once'),
        ),
        migrations.AddIndex(
            model_name='installment',
            index=models.Index(condition=models.Q(('status', 'failed')), fields=['subscription', 'number'], name='installment_failed'),
        ),
        migrations.AddConstraint(
            model_name='installment',
            constraint=models.CheckConstraint(condition=models.Q(('total__gte', django.db.models.expressions.CombinedExpression(django.db.models.expressions.CombinedExpression(django.db.models.expressions.CombinedExpression(django.db.models.expressions.CombinedExpression(models.F('subtotal'), '+', models.F('shipping')), '+', models.F('tax')), '+', models.F('adjustment')), '-', models.Value(Decimal('0.00005')))), ('total__lte', django.db.models.expressions.CombinedExpression(django.db.models.expressions.CombinedExpression(django.db.models.expressions.CombinedExpression(django.db.models.expressions.CombinedExpression(models.F('subtotal'), '+', models.F('shipping')), '+', models.F('tax')), '+', models.F('adjustment')), '+', models.Value(Decimal('0.00005'))))), name='installment_total_adds_up'),
        ),
        migrations.AddConstraint(
            model_name='installment',
            constraint=models.UniqueConstraint(condition=models.Q(('status', 'failed'), _negated=True), fields=('subscription', 'number'), name='installment_is_charged_once'),
        ),
        migrations.AddConstraint(
            model_name='installment',
            constraint=models.UniqueConstraint(condition=models.Q(('holds', True)), fields=('subscription',), name='installment_one_at_a_time'),
        ),
        migrations.AddConstraint(
            model_name='installment',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('holds', True), ('payment__isnull', False), ('status', 'open')), models.Q(('holds', False), ('status', 'failed')), models.Q(('status__in', ('paid', 'on_account')), ('settled_on__isnull', False)), _connector='OR'), name='installment_holds_while_open'),
        ),
        migrations.AddIndex(
            model_name='event',
            index=models.Index(condition=models.Q(('subscription__isnull', False)), fields=['subscription'], name='event_by_subscription'),
        ),
        migrations.AddIndex(
            model_name='event',
            index=models.Index(condition=models.Q(('order__isnull', False)), fields=['order'], name='event_by_order'),
        ),
        migrations.AddIndex(
            model_name='event',
            index=models.Index(condition=models.Q(('payment__isnull', False)), fields=['payment'], name='event_by_payment'),
        ),
        migrations.AddIndex(
            model_name='event',
            index=models.Index(fields=['recorded_at', 'id'], name='event_sync'),
        ),
        migrations.AddIndex(
            model_name='event',
            index=models.Index(condition=models.Q(('type__in', ('subscription.cancelled', 'subscription.expired'))), fields=['subscription'], name='event_ending'),
        ),
        migrations.AddIndex(
            model_name='event',
            index=models.Index(condition=models.Q(('awaits_email', True)), fields=['storefront', 'id'], name='event_awaits_email'),
        ),
        migrations.AddIndex(
            model_name='event',
            index=models.Index(condition=models.Q(('awaits_webhook', True)), fields=['storefront', 'id'], name='event_awaits_webhook'),
        ),
        migrations.AddIndex(
            model_name='webhookdelivery',
            index=models.Index(condition=models.Q(('status', 'waiting')), fields=['endpoint', 'next_attempt_at', 'id'], name='webhook_waiting'),
        ),
        migrations.AddConstraint(
            model_name='webhookdelivery',
            constraint=models.UniqueConstraint(fields=('endpoint', 'event'), name='webhook_once'),
        ),
    ]
