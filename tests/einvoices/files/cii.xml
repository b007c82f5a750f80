<?xml version="1.0" encoding="UTF-8"?>
<!-- Invented for the tests. -->
<rsm:CrossIndustryInvoice
    xmlns:rsm="urn:un:unece:uncefact:data:standard:CrossIndustryInvoice:100"
    xmlns:udt="urn:un:unece:uncefact:data:standard:UnqualifiedDataType:100"
    xmlns="urn:un:unece:uncefact:data:standard:ReusableAggregateBusinessInformationEntity:100">
  <rsm:ExchangedDocument>
    <ID>R-2026/17</ID>
    <TypeCode>380</TypeCode>
    <IssueDateTime><udt:DateTimeString format="102">20260302</udt:DateTimeString></IssueDateTime>
    <IncludedNote><Content>Schöne Grüße</Content></IncludedNote>
  </rsm:ExchangedDocument>
  <rsm:SupplyChainTradeTransaction>
    <IncludedSupplyChainTradeLineItem>
      <AssociatedDocumentLineDocument>
        <LineID>1</LineID>
        <LineStatusReasonCode>GROUP</LineStatusReasonCode>
      </AssociatedDocumentLineDocument>
      <SpecifiedTradeProduct><Name>Fasteners</Name></SpecifiedTradeProduct>
      <SpecifiedLineTradeSettlement>
        <SpecifiedTradeSettlementLineMonetarySummation><LineTotalAmount>100.00</LineTotalAmount></SpecifiedTradeSettlementLineMonetarySummation>
      </SpecifiedLineTradeSettlement>
    </IncludedSupplyChainTradeLineItem>
    <IncludedSupplyChainTradeLineItem>
      <AssociatedDocumentLineDocument><LineID>1.1</LineID></AssociatedDocumentLineDocument>
      <SpecifiedTradeProduct><SellerAssignedID>S-4</SellerAssignedID><Name>Screws</Name></SpecifiedTradeProduct>
      <SpecifiedLineTradeAgreement>
        <BuyerOrderReferencedDocument><LineID>1</LineID></BuyerOrderReferencedDocument>
        <GrossPriceProductTradePrice><ChargeAmount>6.00</ChargeAmount></GrossPriceProductTradePrice>
        <NetPriceProductTradePrice><ChargeAmount>5.25</ChargeAmount><BasisQuantity>100</BasisQuantity></NetPriceProductTradePrice>
      </SpecifiedLineTradeAgreement>
      <SpecifiedLineTradeDelivery><BilledQuantity unitCode="H87">2000</BilledQuantity></SpecifiedLineTradeDelivery>
      <SpecifiedLineTradeSettlement>
        <ApplicableTradeTax><TypeCode>VAT</TypeCode><CategoryCode>S</CategoryCode><RateApplicablePercent>19</RateApplicablePercent></ApplicableTradeTax>
        <SpecifiedTradeAllowanceCharge>
          <ChargeIndicator><udt:Indicator>false</udt:Indicator></ChargeIndicator>
          <ActualAmount>5.00</ActualAmount>
        </SpecifiedTradeAllowanceCharge>
        <SpecifiedTradeSettlementLineMonetarySummation><LineTotalAmount>100.00</LineTotalAmount></SpecifiedTradeSettlementLineMonetarySummation>
      </SpecifiedLineTradeSettlement>
    </IncludedSupplyChainTradeLineItem>
    <ApplicableHeaderTradeAgreement>
      <SellerTradeParty>
        <Name>Acme Supplies GmbH</Name>
        <URIUniversalCommunication><URIID schemeID="0088">4000000000013</URIID></URIUniversalCommunication>
        <SpecifiedTaxRegistration><ID schemeID="VA">DE123456788</ID></SpecifiedTaxRegistration>
      </SellerTradeParty>
      <BuyerTradeParty><Name>Example Ltd</Name></BuyerTradeParty>
      <BuyerOrderReferencedDocument><IssuerAssignedID>PO-77</IssuerAssignedID></BuyerOrderReferencedDocument>
      <AdditionalReferencedDocument>
        <AttachmentBinaryObject mimeCode="text/csv" filename="hours.csv">aG91cnMsMw==</AttachmentBinaryObject>
      </AdditionalReferencedDocument>
    </ApplicableHeaderTradeAgreement>
    <ApplicableHeaderTradeSettlement>
      <PaymentReference>RF17</PaymentReference>
      <InvoiceCurrencyCode>USD</InvoiceCurrencyCode>
      <SpecifiedTradeSettlementPaymentMeans>
        <TypeCode>58</TypeCode>
        <PayeePartyCreditorFinancialAccount><IBANID>DE89 3704 0044 0532 0130 00</IBANID></PayeePartyCreditorFinancialAccount>
      </SpecifiedTradeSettlementPaymentMeans>
      <ApplicableTradeTax>
        <CalculatedAmount>20.90</CalculatedAmount>
        <TypeCode>VAT</TypeCode>
        <BasisAmount>110.00</BasisAmount>
        <CategoryCode>S</CategoryCode>
        <RateApplicablePercent>19</RateApplicablePercent>
      </ApplicableTradeTax>
      <SpecifiedTradeAllowanceCharge>
        <ChargeIndicator><udt:Indicator>false</udt:Indicator></ChargeIndicator>
        <ActualAmount>2.00</ActualAmount>
        <Reason>Loyalty</Reason>
        <CategoryTradeTax><TypeCode>VAT</TypeCode><CategoryCode>S</CategoryCode><RateApplicablePercent>19</RateApplicablePercent></CategoryTradeTax>
      </SpecifiedTradeAllowanceCharge>
      <SpecifiedLogisticsServiceCharge>
        <Description>Freight</Description>
        <AppliedAmount>12.00</AppliedAmount>
        <AppliedTradeTax><TypeCode>VAT</TypeCode><CategoryCode>S</CategoryCode><RateApplicablePercent>19</RateApplicablePercent></AppliedTradeTax>
      </SpecifiedLogisticsServiceCharge>
      <SpecifiedTradePaymentTerms>
        <DueDateDateTime><udt:DateTimeString format="102">20260401</udt:DateTimeString></DueDateDateTime>
      </SpecifiedTradePaymentTerms>
      <SpecifiedTradeSettlementHeaderMonetarySummation>
        <LineTotalAmount>100.00</LineTotalAmount>
        <TaxBasisTotalAmount>110.00</TaxBasisTotalAmount>
        <TaxTotalAmount currencyID="EUR">18.81</TaxTotalAmount>
        <TaxTotalAmount currencyID="USD">20.90</TaxTotalAmount>
        <RoundingAmount>0.10</RoundingAmount>
        <GrandTotalAmount>130.90</GrandTotalAmount>
        <TotalPrepaidAmount>30.00</TotalPrepaidAmount>
        <DuePayableAmount>101.00</DuePayableAmount>
      </SpecifiedTradeSettlementHeaderMonetarySummation>
    </ApplicableHeaderTradeSettlement>
  </rsm:SupplyChainTradeTransaction>
</rsm:CrossIndustryInvoice>
