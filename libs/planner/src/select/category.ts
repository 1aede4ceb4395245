/** The name of MediaWiki's category namespace in the larger Wikipedias. */
const NAMES =
  'Category|Catégorie|Kategorie|Categoría|Categoria|Categorie|Kategoria|Kategori|Kategória|Luokka|Jamii|Thể_loại|' +
  'Категория|Категорія|Категорија|Катэгорыя|Κατηγορία|تصنيف|رده|زمرہ|קטגוריה|श्रेणी|বিষয়শ্রেণী|หมวดหมู่|분류|分类|分類';
const CATEGORY_PATH = new RegExp(`^(A/|U/)?(${NAMES}):`);

export const isCategory = ({ path }: { path: string }): boolean => CATEGORY_PATH.test(path);
