"""What tills and shopkeepers call their columns, in English, German, French, Spanish, Chinese and Korean.

Patterns are searched in a header's bare words (see `text.words`), and the first rule that matches decides.
"""

import re
from typing import NamedTuple

from perish_core.sales.reading.values.text import words


class Meaning(NamedTuple):
    role: str
    rank: int = 0  # among columns of one role the lowest rank wins, and a tie is a question for the user


def _word(alternatives: str) -> str:
    return rf"\b(?:{alternatives})\b"


def _only(alternatives: str) -> str:
    return rf"^(?:{alternatives})$"


_UNITS = _word(
    r"qty|quantity|quantities|units|volume|\w*menge|anzahl|stuckzahl|absatz|quantites?|qte|cantidad|unidades"
)
_UNITS += "|销量|数量|销售量|銷量|數量|수량|판매량"
_PRICE = (
    _word(r"\w*price|prices|\w*preis|prix|precio|pvp|prezzo|preco|prijs")
    + "|单价|單價|単価|价|價|価格|단가|가격|판매가|정가"
)
_REVENUE = _word(r"revenues?|takings|turnover|\w*umsatz|erlose?|chiffre d affaires|ca|recettes?|ingresos?|facturacion")
_REVENUE += "|销售额|金额|金額|营业额|收入|매출|금액"
_AMOUNT = (
    _word(r"sales?|amount|total|value|betrag|\w*summe|gesamt\w*|montant|importe|ventes?|ventas?|verkaufe?")
    + "|合计|합계"
)
_PRODUCT = r"product|item|lineitem|article|artikel|produkt|produit|producto|articulo|prodotto|produto|ware|goods|dish"
_DATE = _word(r"date|\w*datum|fecha|datetime|timestamp") + "|日期|日付|날짜|일자|일시|판매일"
_CODE = (
    _word("id|code|no|nr|number|num|sku|plu|upc|ean|gtin|barcode|codigo|ref|reference") + "|编码|编号|条码|코드|번호"
)
_AVERAGE = _word("average|avg|mean|paid|moyen|medio|promedio") + "|durchschnitt|平均|평균"
_ALL_SOLD = _word("total|sold|net|sales|vendues?|vendidas?") + "|verkauf|总|총"
_LIFE = _word("shelf ?life|life|haltbarkeit|duree de (vie|conservation)|vida util") + "|保质期|유통기한|소비기한"


def _both(first: str, second: str) -> str:
    return f"^(?=.*(?:{first}))(?=.*(?:{second}))"


def _rule(role: str, *patterns: str, rank: int = 0) -> tuple[re.Pattern[str], Meaning]:
    return re.compile("|".join(patterns)), Meaning(role, rank)


_RULES = (
    _rule("void", _only(r"(is )?(void|voided|cancell?ed)( at)?|storn\w+|annulee?|anulado|作废|취소(여부)?")),
    _rule(
        "stock_out",
        _word(r"stock(ed)? ?outs?|out ?of ?stock|sold ?out|oos|ausverkauft|rupture|agotado"),
        "缺货|售罄|품절",
    ),
    _rule("in_stock", _only("(is )?(in stock|available)")),
    _rule("other", _both(_LIFE, _word("hours|weeks|months"))),
    _rule("shelf_life", _LIFE),
    _rule("line_discount", _only("lineitem discount")),
    _rule("status", _only("(event |transaction |financial |order )?status|(event|transaction) type|typ|销售类型")),
    # Near misses: each comes with a word that would otherwise pass for sales, a price or a date.
    _rule(
        "other",
        _word(r"tax|taxes|vat|mwst|steuer\w*|tva|iva|tips?|fees?|shipping|commission|margin|profit|markup"),
        _word("waste|wasted|spoiled|stock|inventory|on hand|received|delivered|produced|baked|forecast|customers?"),
        _word("returned|returns|refunds?|refunded|compare at|competitor|point name|zone|cogs|total cost"),
        _word("expiry|expiration|best before"),
        "加成|损耗|库存|利润|재고|폐기",
    ),
    _rule("unit_cost", _word(r"unit ?cost|cost per \w+|cost price|stuckkosten|cout unitaire|cost[eo] unitario")),
    _rule(
        "unit_cost",
        _word(r"costs?|wholesale|(purchase|buy|buying) price|einkauf\w*|ek|kosten|cout|d achat|cost[eo]|de compra"),
        "批发|成本|进价|进货价|원가|매입",
        rank=1,
    ),
    _rule("line_price", _only(r"((net|gross) price|preis (brutto|netto)|price (gross|net))( \w{3})?")),
    _rule("revenue", _word("(total|line|extended) price|price total|gesamtpreis|(prix|precio) total"), "总价", rank=1),
    _rule("price", _both(_PRICE, _AVERAGE)),
    _rule("price", _PRICE, rank=1),
    _rule("units", _both(_UNITS, _ALL_SOLD), _only("(lineitem )?(qty|quantity|units|menge|quantite|cantidad)")),
    _rule("units", _UNITS, _word("unit sales"), rank=1),
    _rule("revenue", _word("net (sales|revenue|amount|total)|nettoumsatz|ventes nettes|ventas netas"), "실매출|순매출"),
    _rule("revenue", _word("gross sales|line total|sales value"), _REVENUE, rank=1),
    _rule("discount", _word("discounts?|rabatt|remise|descuento|markdown"), "折扣|할인"),
    _rule("date", _only("((sales?|order|business|transaction) )?date|created at|datum|fecha|(销售)?日期")),
    _rule("date", _DATE, rank=1),
    _rule(
        "date",
        _only(r"ds|dt|day|tag|jour|dia|time|period|month|(sold|paid) (at|on)|(销售)?时间"),
        _only(r"(week|woche|semaine|semana)( \w+)?"),
        rank=2,
    ),
    _rule(
        "units",
        _word("sold|count|demand|pieces|pcs|stuck|verkauft|vendus?|vendidos?"),
        _only("weight( kg)?|kg|gewicht|poids|peso"),
        rank=2,
    ),
    _rule("amount", _AMOUNT, _only("y")),
    _rule(
        "product",
        _only(
            rf"(menu )?({_PRODUCT})s? ?(name|title|description|bezeichnung)?|(nom|nombre) (du|de l|del) ({_PRODUCT})"
        ),
        _only("(单品|商品|产品|菜品|货品)(名称|名)?|品名|(상품|제품|품목|메뉴) ?명?|품명"),
    ),
    _rule("product", _only("description|beschreibung|bezeichnung|designation|libelle|descripcion"), rank=1),
    _rule(
        "product",
        _only(rf"({_PRODUCT}|unique) ?(id|code|no|nr|number|nummer|sku)|sku( id)?|plu|upc|ean|barcode"),
        _only("(单品|商品)编[码号]|상품코드"),
        rank=2,
    ),
    _rule("product", _only("name|nom|nombre|名称|brand|marke|marque|marca"), rank=3),
    _rule(
        "place",
        _only("(store|shop|branch|location|outlet|site|region|city|market|filiale|magasin|tienda)( id| name| no)?"),
        _only("门店|매장|지점"),
    ),
    _rule("variety", _only("type|variant|variety|variation|size|flavou?r")),
    _rule(
        "other",
        _word(r"year|weekday|day of week|dow|wochentag|hour|uhrzeit|heure|hora|holiday|promo\w*|flag|open|closed"),
        _word("temp|temperature|rain|weather|notes?|remarks?|comments?|category|kategorie|categorie|categoria"),
        _word("currency|unit|index|row|payment|employee|cashier"),
        _CODE,
        "分类|备注|星期|비고|요일",
    ),
)
# "Price incl. VAT" is a price, not a tax.
_TAX_BASIS = re.compile(
    r" (?:in[ck]l?|ex[ck]?l?|including|excluding|with|without|before|after|con|sin) (?:tax|vat|mwst|iva)\b"
)
_LONGEST_HEADER = 80

TOTAL_LABEL = re.compile(
    r"(grand |sub ?|daily |day |weekly |week |monthly )?totals?( general| sales| for .*)?|sum|(gesamt|zwischen)?summe|"
    r"gesamt(ergebnis)?|insgesamt|sous total|suma|合计|总计|小计|合計|합계|총계|소계"
)
REFUND_LABEL = re.compile(
    r"refund|return|(ruck)?erstattung|retoure|remboursement|retour|reembolso|devolucion|退货|退款|반품|환불"
)
VOID_LABEL = re.compile(
    r"void(ed)?|cancell?ed|refunded|failed|storniert|fehlgeschlagen|abgebrochen|annulee?|anulado|取消|취소"
)
NO_LABEL = re.compile(
    r"|0+( 0+)?|false|f|no|n|none|null|nan|na|n a|ok|in stock|nein|falsch|non|faux|falso|否|无|아니오|아니요"
)


def meaning(header: str) -> Meaning | None:
    """What a column with this header usually holds."""
    bare = _TAX_BASIS.sub("", words(header[:_LONGEST_HEADER]))
    return next((found for pattern, found in _RULES if pattern.search(bare)), None)


def role(header: str) -> str | None:
    found = meaning(header)
    return found.role if found else None
