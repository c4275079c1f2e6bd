import datetime
import django.db.models.deletion
import django.db.models.expressions
from decimal import Decimal
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('orders', '0001_initial'),
        ('subscriptions', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name='orderitem',
            name='subscription',
            field=models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='order_items', to='subscriptions.subscription'),
        ),
        migrations.AddField(
            model_name='orderitem',
            name='term',
            field=models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='subscriptions.subprodterm'),
        ),
        migrations.AddField(
            model_name='pricelist',
            name='account_group',
            field=models.ForeignKey(blank=True, help_text="Blank for everyone. A group's list beats the general one.", null=True, on_delete=django.db.models.deletion.PROTECT, related_name='price_lists', to='orders.accountgroup'),
        ),
        migrations.AddField(
            model_name='pricelistitem',
            name='price_list',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='items', to='orders.pricelist'),
        ),
        migrations.AddField(
            model_name='pricelistitem',
            name='term',
            field=models.ForeignKey(blank=True, help_text='Blank for the price of a one-time purchase.', null=True, on_delete=django.db.models.deletion.CASCADE, related_name='prices', to='subscriptions.subprodterm'),
        ),
        migrations.AddField(
            model_name='pricelistitem',
            name='product',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='prices', to='orders.product'),
        ),
        migrations.AddField(
            model_name='orderitem',
            name='product',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='orders.product'),
        ),
        migrations.AddField(
            model_name='kitcomponent',
            name='kit',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='components', to='orders.product'),
        ),
        migrations.AddField(
            model_name='kitcomponent',
            name='product',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='orders.product'),
        ),
        migrations.AddField(
            model_name='producti18n',
            name='product',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='translations', to='orders.product'),
        ),
        migrations.AddField(
            model_name='savedaddress',
            name='account',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='saved_addresses', to='orders.account'),
        ),
        migrations.AddField(
            model_name='savedaddress',
            name='address',
            field=models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='orders.contactaddress'),
        ),
        migrations.AddField(
            model_name='stafflimit',
            name='user',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='staff_limits', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddConstraint(
            model_name='storefront',
            constraint=models.CheckConstraint(condition=models.Q(('sandbox', True), ('clock_offset', datetime.timedelta(0)), _connector='OR'), name='storefront_live_clock_is_real', violation_error_message="Only a sandbox's clock can be advanced."),
        ),
        migrations.AddField(
            model_name='stafflimit',
            name='storefront',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='staff_limits', to='orders.storefront'),
        ),
        migrations.AddField(
            model_name='shippingrate',
            name='storefront',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='shipping_rates', to='orders.storefront'),
        ),
        migrations.AddField(
            model_name='pricelist',
            name='storefront',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='price_lists', to='orders.storefront'),
        ),
        migrations.AddField(
            model_name='order',
            name='storefront',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='orders', to='orders.storefront'),
        ),
        migrations.AddField(
            model_name='taxrate',
            name='storefront',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='tax_rates', to='orders.storefront'),
        ),
        migrations.AddConstraint(
            model_name='account',
            constraint=models.CheckConstraint(condition=models.Q(('parent', models.F('pk')), _negated=True), name='account_is_not_its_own_parent'),
        ),
        migrations.AddConstraint(
            model_name='invitation',
            constraint=models.UniqueConstraint(fields=('account', 'email'), name='invited_once'),
        ),
        migrations.AddConstraint(
            model_name='membership',
            constraint=models.UniqueConstraint(fields=('account', 'user'), name='membership_once'),
        ),
        migrations.AddConstraint(
            model_name='pricelistitem',
            constraint=models.CheckConstraint(condition=models.Q(('effective_start', None), ('effective_end', None), ('effective_start__lt', models.F('effective_end')), _connector='OR'), name='pricelistitem_starts_before_it_ends', violation_error_message='The end must come after the start.'),
        ),
        migrations.AddConstraint(
            model_name='pricelistitem',
            constraint=models.CheckConstraint(condition=models.Q(('recurring_price__gte', 0), models.Q(('upfront_price', None), ('upfront_price__gte', 0), _connector='OR')), name='price_is_not_negative', violation_error_message='A price cannot be negative.'),
        ),
        migrations.AddConstraint(
            model_name='orderitem',
            constraint=models.UniqueConstraint(fields=('subscription', 'cycle'), name='cycle_ships_once'),
        ),
        migrations.AddConstraint(
            model_name='orderitem',
            constraint=models.CheckConstraint(condition=models.Q(('cycle', None), models.Q(('due_date__isnull', False), ('line_type', 'major'), ('subscription__isnull', False)), _connector='OR'), name='cycle_is_a_major_line_of_a_subscription'),
        ),
        migrations.AddConstraint(
            model_name='orderitem',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('line_type', 'major'), ('parent', None)), models.Q(('line_type', 'minor'), ('parent__isnull', False)), _connector='OR'), name='only_minor_lines_have_a_parent'),
        ),
        migrations.AddConstraint(
            model_name='orderitem',
            constraint=models.CheckConstraint(condition=models.Q(('quantity__gte', 1)), name='order_item_has_quantity'),
        ),
        migrations.AddConstraint(
            model_name='kitcomponent',
            constraint=models.UniqueConstraint(fields=('kit', 'product'), name='kit_component_once'),
        ),
        migrations.AddConstraint(
            model_name='kitcomponent',
            constraint=models.CheckConstraint(condition=models.Q(('quantity__gte', 1)), name='kit_component_has_quantity', violation_error_message='The quantity must be at least 1.'),
        ),
        migrations.AddConstraint(
            model_name='kitcomponent',
            constraint=models.CheckConstraint(condition=models.Q(('kit', models.F('product')), _negated=True), name='kit_is_not_its_own_component', violation_error_message='A kit cannot contain itself.'),
        ),
        migrations.AddConstraint(
            model_name='producti18n',
            constraint=models.UniqueConstraint(fields=('product', 'locale'), name='product_translated_once'),
        ),
        migrations.AddConstraint(
            model_name='stafflimit',
            constraint=models.UniqueConstraint(fields=('user', 'storefront'), name='staff_limit_once'),
        ),
        migrations.AddConstraint(
            model_name='shippingrate',
            constraint=models.UniqueConstraint(fields=('storefront', 'currency', 'country'), name='shipping_rate_once'),
        ),
        migrations.AddConstraint(
            model_name='shippingrate',
            constraint=models.CheckConstraint(condition=models.Q(('amount__gte', 0)), name='shipping_rate_is_not_negative', violation_error_message='Shipping cannot be negative.'),
        ),
        migrations.AddConstraint(
            model_name='pricelist',
            constraint=models.CheckConstraint(condition=models.Q(('effective_start', None), ('effective_end', None), ('effective_start__lt', models.F('effective_end')), _connector='OR'), name='pricelist_starts_before_it_ends', violation_error_message='The end must come after the start.'),
        ),
        migrations.AddIndex(
            model_name='order',
            index=models.Index(fields=['updated_at', 'id'], name='order_sync'),
        ),
        migrations.AddConstraint(
            model_name='order',
            constraint=models.CheckConstraint(condition=models.Q(('total__gte', django.db.models.expressions.CombinedExpression(django.db.models.expressions.CombinedExpression(django.db.models.expressions.CombinedExpression(django.db.models.expressions.CombinedExpression(models.F('subtotal'), '+', models.F('shipping')), '+', models.F('tax')), '+', models.F('adjustment')), '-', models.Value(Decimal('0.00005')))), ('total__lte', django.db.models.expressions.CombinedExpression(django.db.models.expressions.CombinedExpression(django.db.models.expressions.CombinedExpression(django.db.models.expressions.CombinedExpression(models.F('subtotal'), '+', models.F('shipping')), '+', models.F('tax')), '+', models.F('adjustment')), '+', models.Value(Decimal('0.00005'))))), name='order_total_adds_up'),
        ),
        migrations.AddConstraint(
            model_name='order',
            constraint=models.UniqueConstraint(fields=('number',), name='order_number_is_used_once'),
        ),
        migrations.AddConstraint(
            model_name='order',
            constraint=models.CheckConstraint(condition=models.Q(('total__gte', 0)), name='order_total_is_not_negative'),
        ),
        migrations.AddConstraint(
            model_name='order',
            constraint=models.UniqueConstraint(condition=models.Q(models.Q(('checkout_key', ''), _negated=True), models.Q(('status', 'void'), _negated=True)), fields=('account', 'storefront', 'checkout_key'), name='order_once_per_checkout'),
        ),
        migrations.AddConstraint(
            model_name='taxrate',
            constraint=models.UniqueConstraint(fields=('storefront', 'country', 'state'), name='tax_rate_once'),
        ),
        migrations.AddConstraint(
            model_name='taxrate',
            constraint=models.CheckConstraint(condition=models.Q(('percent__gte', 0), ('percent__lte', 100)), name='tax_rate_is_a_percentage', violation_error_message='The rate must be between 0 and 100.'),
        ),
    ]
