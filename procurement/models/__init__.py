from procurement.models.amendments import Amendment, AmendmentState
from procurement.models.approvals import (
    Approval,
    ApprovalRule,
    ApprovalState,
    ApprovalStep,
    StepState,
)
from procurement.models.choices import Confirmation, Kind, Matching, Progress, Status
from procurement.models.delegations import Delegation
from procurement.models.deliveries import (
    Delivery,
    DeliveryKind,
    DeliveryState,
    OrderDocument,
    Recipient,
)
from procurement.models.lines import Allocation, OrderLine
from procurement.models.orders import PurchaseOrder
from procurement.models.receipts import Receipt, ReceiptKind, ReceiptLine
from procurement.models.search import OrderText
from procurement.models.suppliers import SupplierLink, SupplierResponse

__all__ = [
    "Allocation",
    "Amendment",
    "AmendmentState",
    "Approval",
    "ApprovalRule",
    "ApprovalState",
    "ApprovalStep",
    "Confirmation",
    "Delegation",
    "Delivery",
    "DeliveryKind",
    "DeliveryState",
    "Kind",
    "Matching",
    "OrderDocument",
    "OrderLine",
    "OrderText",
    "Progress",
    "PurchaseOrder",
    "Receipt",
    "ReceiptKind",
    "ReceiptLine",
    "Recipient",
    "Status",
    "StepState",
    "SupplierLink",
    "SupplierResponse",
]
