// The field ids are those of PageHeader, DataPageHeader and DictionaryPageHeader in parquet.thrift.
#include "xdf/page.h"

#include "xdf/thrift.h"

namespace blockfit::xdf {

void writePageHeader(const PageHeader& header, Buffer& out) {
  constexpr int kDataPage = 0;
  constexpr int kDictionaryPage = 2;
  ThriftWriter thrift(out);
  thrift.record(0, [&] {
    thrift.i32(1, header.isDictionary ? kDictionaryPage : kDataPage);
    thrift.i32(2, header.plainSize);
    thrift.i32(3, header.size);
    thrift.i32(4, header.crc);
    thrift.record(header.isDictionary ? 7 : 5, [&] {
      thrift.i32(1, header.count);
      thrift.i32(2, header.encoding);
      if (header.isDictionary) return;
      thrift.i32(3, Encoding::kRle);
      thrift.i32(4, Encoding::kRle);
    });
  });
}

PageHeader readPageHeader(Cursor& in) {
  Cursor start = in;
  PageHeader header;
  ThriftReader thrift(in);
  thrift.record([&](int id) {
    if (id == 2) header.plainSize = thrift.count();
    if (id == 3) header.size = thrift.count();
    if (id == 4) header.crc = static_cast<uint32_t>(thrift.integer());
    if (id != 5 && id != 7) return;
    header.isDictionary = id == 7;
    thrift.record([&](int inner) {
      if (inner == 1) header.count = thrift.count();
      if (inner == 2) header.encoding = static_cast<Encoding>(thrift.integer());
    });
  });
  Buffer canonical(kLongestPageHeader);
  canonical.clear();
  writePageHeader(header, canonical);
  expect(canonical.text() == start.take(start.left() - in.left()), "a page header is malformed");
  return header;
}

}  // namespace blockfit::xdf
