// zxcvbn has no Thai. These lists are model-written, roughly the likeliest first, and come from no leak.

const listed = (text: string): string[] => text.trim().split(/\s+/);

export const thaiWords = listed(`
  รหัสผ่าน สวัสดี รัก รหัส ความรัก รักเธอ รักนะ คิดถึง ที่รัก น่ารัก ฉันรักเธอ ผมรักคุณ รักแม่ รักพ่อ รักลูก ครับ ค่ะ คะ จ้า
  พาสเวิร์ด รหัสลับ ความลับ แอดมิน ผู้ดูแล ระบบ ผู้ใช้ ทดสอบ เข้าสู่ระบบ ยินดีต้อนรับ ขอบคุณ ไม่รู้ ไม่มี ไม่บอก จำไม่ได้ ลืม อะไร
  ไทย ประเทศไทย เมืองไทย คนไทย ภาษาไทย สยาม กรุงเทพ กรุงเทพมหานคร ในหลวง ความสุข โชคดี สบายดี ร่ำรวย รวย เงิน ทอง สวย หล่อ
  ครอบครัว พ่อ แม่ ลูก พี่ น้อง แฟน เพื่อน เธอ ฉัน ผม คุณ เรา หัวใจ ชีวิต ตลอดไป มาก ที่สุด คนเดียว คนดี บ้าน วันเกิด ปีใหม่ สงกรานต์
  งาน ทำงาน บริษัท โครงการ เอกสาร สัญญา ก่อสร้าง ท่าเรือ วิศวกร โยธา ช่าง สำนักงาน ผู้จัดการ ผู้รับเหมา ที่ปรึกษา บัญชี คอมพิวเตอร์
  แหลมฉบัง ชลบุรี ศรีราชา พัทยา ระยอง มาบตาพุด เชียงใหม่ เชียงราย ภูเก็ต ขอนแก่น โคราช นครราชสีมา อุดรธานี อุบลราชธานี สงขลา หาดใหญ่
  นนทบุรี ปทุมธานี สมุทรปราการ อยุธยา นครปฐม บุรีรัมย์ สุราษฎร์ธานี พิษณุโลก หัวหิน
  สมชาย สมศักดิ์ สมหญิง สมศรี สมพร สมบัติ สมหมาย ประเสริฐ วิชัย สุชาติ ณรงค์ อนันต์ กาญจนา มาลี วันเพ็ญ รัตนา ศิริพร สุดา ณัฐพล ธนากร
  แมว หมา หมู ช้าง เสือ มังกร กระต่าย ปลา นก ไก่ กุ้ง น้ำ ฝน ฟ้า ดาว พลอย ส้ม แดง ดำ ขาว น้อย เล็ก ใหญ่ อ้วน ดอกไม้ ทะเล ท้องฟ้า
  ส้มตำ ต้มยำ ผัดไทย ข้าว กินข้าว กาแฟ ทุเรียน มะม่วง ฟุตบอล ลิเวอร์พูล แมนยู
  มกราคม กุมภาพันธ์ มีนาคม เมษายน พฤษภาคม มิถุนายน กรกฎาคม สิงหาคม กันยายน ตุลาคม พฤศจิกายน ธันวาคม
  วัน จันทร์ อังคาร พุธ พฤหัสบดี ศุกร์ เสาร์ อาทิตย์ หนึ่ง สอง สาม สี่ ห้า หก เจ็ด แปด เก้า สิบ หนึ่งสองสาม หนึ่งสองสามสี่
  กขค กขคง กขคงจ กขคงจฉ กขคงจฉช กขคงจฉชซ
`);

/** Thai in Latin letters, and what a site's staff would think of first. */
export const latinWords = listed(`
  admin bollard thailand bangkok sawasdee sawadee sawatdee thai siam krungthep krub krab khrap narak teerak rakter raknaa kidtung
  sabaidee chokdee khobkhun songkran laemchabang chonburi sriracha pattaya rayong maptaphut chiangmai chiangrai phuket khonkaen korat
  udonthani songkhla hatyai nonthaburi ayutthaya buriram huahin somchai somsak somying somsri somporn sombat prasert wichai suchart
  narong kanjana siriporn nattapong nattapon thanakorn somtam tomyum padthai administrator superadmin changeme welcome company project
  document contract construction engineer office
`);
